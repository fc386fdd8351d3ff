# find_package(ricochet [COMPONENTS mpi image])

include(CMakeFindDependencyMacro)

if(NOT TARGET ricochet::ricochet)
    if(NOT TARGET Eigen3::Eigen)
        find_dependency(Eigen3 CONFIG)
    endif()
    include("${CMAKE_CURRENT_LIST_DIR}/ricochet-targets.cmake")
    include("${CMAKE_CURRENT_LIST_DIR}/ricochet-optional.cmake")
    target_link_libraries(ricochet::ricochet INTERFACE Eigen3::Eigen)
    ricochet_add_optional_parts(ricochet::ricochet)
endif()

foreach(ricochet_part ${ricochet_FIND_COMPONENTS})
    if(TARGET ricochet::${ricochet_part})
        set(ricochet_${ricochet_part}_FOUND TRUE)
    elseif(ricochet_FIND_REQUIRED_${ricochet_part})
        set(ricochet_FOUND FALSE)
        set(ricochet_NOT_FOUND_MESSAGE
            "There is no component ${ricochet_part} here: mpi needs MPI, and image needs stb_image.h.")
    endif()
endforeach()
