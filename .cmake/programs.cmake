# How our own tests and examples are compiled. None of this reaches a user's code.

include(CheckCXXCompilerFlag)

option(RICOCHET_NATIVE "Compile tests and examples for this processor" ON)
option(RICOCHET_WERROR "Treat warnings in tests and examples as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)

find_program(RICOCHET_CCACHE ccache)
if(RICOCHET_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER "${RICOCHET_CCACHE}")
endif()

# An engine of our own, so that these flags stay out of ricochet::compiled.
set(engine_folder ${PROJECT_SOURCE_DIR}/include/ricochet/compiled)
ricochet_add_engine(ricochet_program ${engine_folder} engine.cpp no_slip.cpp analysis.cpp)
target_link_libraries(ricochet_program INTERFACE ricochet::image $<TARGET_NAME_IF_EXISTS:ricochet::tiff>)
if(NOT TARGET ricochet::tiff)
    message(STATUS "Ricochet: no libtiff 4.5, so tests and examples read no TIFF")
endif()
if(MSVC)  # and clang-cl, to which -Wall means every warning there is
    set(ricochet_warnings /W3 /bigobj /utf-8 $<$<BOOL:${RICOCHET_WERROR}>:/WX>)
    set(ricochet_unoptimised /Od)
    set(ricochet_fast_math /O2 /fp:fast)
else()
    set(ricochet_warnings -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${RICOCHET_WERROR}>:-Werror>)
    set(ricochet_unoptimised -O0)
    set(ricochet_fast_math -O3 -ffast-math)
endif()
target_compile_options(ricochet_program PUBLIC ${ricochet_warnings})
# Eigen's vectors are slow to compile, and with AVX-512 g++ 12 takes its own intrinsics in them for
# uninitialized values.
target_compile_definitions(ricochet_program PUBLIC EIGEN_DONT_VECTORIZE)
# MPI's C++ bindings are unused, and slow to compile.
target_compile_definitions(ricochet_program INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

if(RICOCHET_NATIVE AND NOT CMAKE_CROSSCOMPILING AND NOT MSVC)
    check_cxx_compiler_flag(-march=native RICOCHET_HAS_MARCH_NATIVE)
    if(RICOCHET_HAS_MARCH_NATIVE)
        target_compile_options(ricochet_program PUBLIC -march=native)
    endif()
endif()

# Every program takes these through REUSE_FROM.
target_precompile_headers(ricochet_program PRIVATE <filesystem> <iostream> <ricochet/ricochet.hpp> <Eigen/Core>)

# Apart, so that a first examples/run does not wait for it.
ricochet_add_engine(ricochet_extras ${engine_folder} extras.cpp)
target_link_libraries(ricochet_extras PUBLIC ricochet_program)
target_precompile_headers(ricochet_extras REUSE_FROM ricochet_program)
