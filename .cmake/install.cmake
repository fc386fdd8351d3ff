# The headers, the package that find_package(ricochet) reads, and the file for pkg-config.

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

# The file names the headers from its own place, so the prefix may be chosen late, or moved.
set(pc_folder ${CMAKE_INSTALL_DATADIR}/pkgconfig)
if(IS_ABSOLUTE "${pc_folder}" OR IS_ABSOLUTE "${CMAKE_INSTALL_INCLUDEDIR}")
    set(pc_headers "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
else()
    cmake_path(RELATIVE_PATH CMAKE_INSTALL_INCLUDEDIR BASE_DIRECTORY "${pc_folder}" OUTPUT_VARIABLE pc_headers)
    string(PREPEND pc_headers "\${pcfiledir}/")
endif()
configure_file(.cmake/ricochet.pc.in ricochet.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/ricochet.pc DESTINATION ${pc_folder})

install(FILES LICENSE TYPE DOC)
