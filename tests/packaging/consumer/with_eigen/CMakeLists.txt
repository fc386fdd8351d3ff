# A user's project with a program that needs Eigen and one that does not. Ricochet is in FROM, or else installed.
cmake_minimum_required(VERSION 3.21)
project(with_eigen LANGUAGES CXX)

if(FROM)
    add_subdirectory(${FROM} ricochet)
else()
    find_package(ricochet 1.0 REQUIRED COMPONENTS compiled)
endif()

add_executable(channel ../channel.cpp)
target_link_libraries(channel PRIVATE ricochet::ricochet)
add_library(arrays OBJECT arrays.cpp)
target_link_libraries(arrays PRIVATE ricochet::ricochet)

if(OWN_EIGEN)
    include(FetchContent)
    FetchContent_Declare(Eigen3 SOURCE_DIR ${PROJECT_SOURCE_DIR}/eigen)
    FetchContent_MakeAvailable(Eigen3)
    if(NOT TARGET Eigen3::Eigen)
        message(FATAL_ERROR "FetchContent of Eigen3 has given no target")
    endif()
    target_compile_definitions(arrays PRIVATE EXPECTS_OWN_EIGEN)
endif()
