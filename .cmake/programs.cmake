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
ricochet_add_engine(ricochet_program ${PROJECT_SOURCE_DIR}/include/ricochet/compiled)
target_link_libraries(ricochet_program INTERFACE ricochet::image)
target_compile_options(ricochet_program PUBLIC -Wall -Wextra -Wpedantic -Wshadow
                       $<$<BOOL:${RICOCHET_WERROR}>:-Werror>)
# MPI's C++ bindings are unused, and slow to compile.
target_compile_definitions(ricochet_program INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

if(RICOCHET_NATIVE AND NOT CMAKE_CROSSCOMPILING)
    check_cxx_compiler_flag(-march=native RICOCHET_HAS_MARCH_NATIVE)
    if(RICOCHET_HAS_MARCH_NATIVE)
        target_compile_options(ricochet_program PUBLIC -march=native)
    endif()
endif()

# A target whose precompiled headers are for those that link `library`, through REUSE_FROM.
function(add_precompiled_headers name library)
    file(CONFIGURE OUTPUT ${name}.cpp CONTENT "")
    add_library(${name} OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
    target_link_libraries(${name} PRIVATE ${library})
    target_precompile_headers(${name} PRIVATE ${ARGN})
    set_target_properties(${name} PROPERTIES UNITY_BUILD OFF CXX_COMPILER_LAUNCHER "")  # too large to cache
endfunction()
