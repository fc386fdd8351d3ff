cmake_minimum_required(VERSION 3.21...3.25)

file(STRINGS include/ricochet/version.hpp version REGEX "version_[a-z]+ = ")
string(REGEX MATCHALL "[0-9]+" version "${version}")
list(JOIN version . version)
project(ricochet VERSION ${version} LANGUAGES CXX
        DESCRIPTION "2D lattice Boltzmann flow with generalized bounce back walls")

set(build_tests OFF)
if(PROJECT_IS_TOP_LEVEL)
    option(BUILD_TESTING "Build the tests" ON)
    set(build_tests ${BUILD_TESTING})
endif()
option(RICOCHET_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(RICOCHET_INSTALL "Install the headers, the CMake package and the pkg-config file" ${PROJECT_IS_TOP_LEVEL})

include(.cmake/dependencies.cmake)
include(.cmake/ricochet-optional.cmake)

add_library(ricochet INTERFACE)
add_library(ricochet::ricochet ALIAS ricochet)
target_compile_features(ricochet INTERFACE cxx_std_20)
target_include_directories(ricochet INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
if(NOT PROJECT_IS_TOP_LEVEL AND NOT TARGET Eigen3::Eigen)
    # Last of all, since the other project may yet bring an Eigen of its own. The search paths of this folder
    # are gone by then, so a first search leaves Eigen3_DIR in the cache.
    find_package(Eigen3 QUIET CONFIG)
    cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL ricochet_link_eigen)
elseif(TARGET Eigen3::Eigen OR build_tests OR RICOCHET_BUILD_EXAMPLES)
    ricochet_link_eigen()
endif()
ricochet_add_optional_parts(ricochet GLOBAL)
ricochet_add_compiled_target(${PROJECT_SOURCE_DIR}/include/ricochet/compiled)

if(RICOCHET_INSTALL)
    include(.cmake/install.cmake)
endif()

if(build_tests OR RICOCHET_BUILD_EXAMPLES)
    ricochet_require_stb()
    include(.cmake/programs.cmake)
endif()
if(RICOCHET_BUILD_EXAMPLES)
    add_subdirectory(examples)
endif()
if(build_tests)
    enable_testing()
    add_subdirectory(tests)
endif()
