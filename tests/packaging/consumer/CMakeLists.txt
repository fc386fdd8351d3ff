# A user's project. WAY says how it gets Ricochet, and FROM where.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)
include(CTest)

if(WAY STREQUAL "find_package")
    find_package(ricochet 1.0 REQUIRED COMPONENTS mpi image tiff compiled)
    find_package(ricochet 1.0 REQUIRED)  # a second time does no harm
elseif(WAY STREQUAL "add_subdirectory")
    add_subdirectory(${FROM} ricochet)
else()
    include(FetchContent)
    FetchContent_Declare(ricochet GIT_REPOSITORY ${FROM} GIT_TAG main)
    FetchContent_MakeAvailable(ricochet)
endif()

if(TARGET ricochet_program OR CMAKE_BUILD_TYPE OR CMAKE_CXX_COMPILER_LAUNCHER)
    message(FATAL_ERROR "Ricochet's own tests, examples or settings have reached a user's project")
endif()

add_executable(channel channel.cpp)
target_link_libraries(channel PRIVATE ricochet::ricochet)

if(WAY STREQUAL "find_package")
    add_executable(channel_compiled channel.cpp)
    target_link_libraries(channel_compiled PRIVATE ricochet::compiled)
    add_executable(parts parts.cpp)
    target_link_libraries(parts PRIVATE ricochet::mpi ricochet::image)
endif()

if(NOT WAY STREQUAL "FetchContent")
    add_library(arrays OBJECT with_eigen/arrays.cpp)
    target_link_libraries(arrays PRIVATE ricochet::ricochet)
    add_executable(with_tiff picture.cpp)
    target_link_libraries(with_tiff PRIVATE ricochet::tiff)
endif()
