# The headers, and the package that find_package(ricochet) reads.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/ricochet)
write_basic_package_version_file(ricochet-config-version.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)

install(DIRECTORY include/ricochet TYPE INCLUDE)
install(TARGETS ricochet EXPORT ricochet-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT ricochet-targets NAMESPACE ricochet:: DESTINATION ${package_folder})
install(FILES .cmake/ricochet-config.cmake .cmake/ricochet-optional.cmake
              ${PROJECT_BINARY_DIR}/ricochet-config-version.cmake
        DESTINATION ${package_folder})
install(FILES LICENSE TYPE DOC)
