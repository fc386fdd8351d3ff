# Each dependency comes from the system, or else from a pinned download.

include(FetchContent)

# Downloads `name` without running its CMake files, and sets `sources` to its folder.
# FetchContent serves each name once, so this leaves the plain name to a project that holds ours.
function(ricochet_fetch_sources name)
    string(TOUPPER ${name} capitals)
    set(folder "${FETCHCONTENT_SOURCE_DIR_${capitals}}")
    if(NOT folder)
        FetchContent_Declare(ricochet_${name} ${ARGN} SOURCE_SUBDIR headers-only)
        FetchContent_MakeAvailable(ricochet_${name})
        FetchContent_GetProperties(ricochet_${name} SOURCE_DIR folder)
    endif()
    set(sources "${folder}" PARENT_SCOPE)
endfunction()

# Defines `target` from the package, or from the folder `headers` of the download that follows.
function(ricochet_require_headers target package version headers)
    if(NOT TARGET ${target})
        find_package(${package} QUIET CONFIG)
        if(${package}_FOUND AND ${package}_VERSION VERSION_LESS version)
            message(FATAL_ERROR "Ricochet needs ${package} ${version} or later, not ${${package}_VERSION}. "
                                "-DCMAKE_DISABLE_FIND_PACKAGE_${package}=ON downloads it instead.")
        endif()
    endif()
    if(NOT TARGET ${target})
        message(STATUS "Ricochet: ${package} is not installed, so it is fetched")
        ricochet_fetch_sources(${package} ${ARGN})
        add_library(${target} INTERFACE IMPORTED)
        target_include_directories(${target} INTERFACE "${sources}/${headers}")
    endif()
endfunction()

function(ricochet_link_eigen)
    ricochet_require_headers(Eigen3::Eigen Eigen3 3.4 .
        URL https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz
        URL_HASH SHA256=8586084f71f9bde545ee7fa6d00288b264a2b7ac3607b974e54d13e7162c1c72)
    target_link_libraries(ricochet INTERFACE $<BUILD_INTERFACE:Eigen3::Eigen>)
endfunction()

function(ricochet_require_cli11)
    ricochet_require_headers(CLI11::CLI11 CLI11 2.1 include
        URL https://github.com/CLIUtils/CLI11/archive/refs/tags/v2.4.2.tar.gz
        URL_HASH SHA256=f2d893a65c3b1324c50d4e682c0cdc021dd0477ae2c048544f39eed6654b699a)
endfunction()

function(ricochet_require_json)
    ricochet_require_headers(nlohmann_json::nlohmann_json nlohmann_json 3.10 include
        URL https://github.com/nlohmann/json/releases/download/v3.11.3/json.tar.xz
        URL_HASH SHA256=d6c65aca6b1ed68e7a182f4757257b107ae403032760ed6ef121c9d55e81757d)
endfunction()

function(ricochet_require_stb)
    if(NOT TARGET ricochet::image)
        message(STATUS "Ricochet: stb is not installed, so it is fetched")
        ricochet_fetch_sources(stb GIT_REPOSITORY https://github.com/nothings/stb.git
                               GIT_TAG f58f558c120e9b32c217290b80bad1a0729fbb2c)
        ricochet_add_image_target("${sources}" GLOBAL)
    endif()
endfunction()

# Defines Catch2::Catch2, and sets `catch2_is_v2`.
function(ricochet_require_catch2)
    find_package(Catch2 QUIET CONFIG)
    if(NOT Catch2_FOUND)
        message(STATUS "Ricochet: Catch2 is not installed, so it is fetched")
        FetchContent_Declare(Catch2
            URL https://github.com/catchorg/Catch2/archive/refs/tags/v3.7.1.tar.gz
            URL_HASH SHA256=c991b247a1a0d7bb9c39aa35faf0fe9e19764213f28ffba3109388e62ee0269c)
        FetchContent_MakeAvailable(Catch2)
        set_target_properties(Catch2 PROPERTIES INTERFACE_SYSTEM_INCLUDE_DIRECTORIES
                              $<TARGET_PROPERTY:Catch2,INTERFACE_INCLUDE_DIRECTORIES>)
    endif()
    if(Catch2_FOUND AND Catch2_VERSION VERSION_LESS 3)
        set(catch2_is_v2 ON PARENT_SCOPE)
    endif()
    # Its folder may be /usr/include, whose other headers are not for the system that we compile for.
    if(Catch2_FOUND AND Catch2_VERSION VERSION_LESS 3 AND CMAKE_CROSSCOMPILING)
        get_target_property(folder Catch2::Catch2 INTERFACE_INCLUDE_DIRECTORIES)
        file(COPY "${folder}/catch2" DESTINATION "${PROJECT_BINARY_DIR}/catch2_alone")
        set_target_properties(Catch2::Catch2 PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_BINARY_DIR}/catch2_alone")
    endif()
endfunction()
