# Each NAME.cpp here is the target example_NAME and the program NAME. One that calls
# example::ranks() is also built for MPI, as example_NAME_mpi and NAME_mpi.

ricochet_require_cli11()
ricochet_require_json()

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support EXCLUDE REGEX "/main\\.cpp$")
file(GLOB examples CONFIGURE_DEPENDS *.cpp)

add_library(example_support STATIC ${support})
target_include_directories(example_support PUBLIC .)
target_link_libraries(example_support PUBLIC ricochet_program PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
# The first run should not wait for the optimiser where nothing is computed.
set_source_files_properties(support/command.cpp support/console.cpp support/figures.cpp support/json.cpp
                            support/main.cpp support/program.cpp support/scheme.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_library(example_main OBJECT support/main.cpp)
target_link_libraries(example_main PUBLIC example_support)
if(TARGET ricochet::mpi)
    add_library(example_main_mpi OBJECT EXCLUDE_FROM_ALL support/main.cpp)
    target_link_libraries(example_main_mpi PUBLIC example_support ricochet::mpi)
    target_compile_definitions(example_main_mpi PUBLIC RICOCHET_EXAMPLE_MPI)
endif()

add_precompiled_headers(example_headers example_support <iostream> <ricochet/analysis.hpp>)

function(add_example program object main)
    add_executable(example_${program})
    target_link_libraries(example_${program} PRIVATE ${object} ${main})
    set_target_properties(example_${program} PROPERTIES OUTPUT_NAME ${program})
endfunction()

foreach(source ${examples})
    cmake_path(GET source STEM name)
    add_library(${name}_object OBJECT ${source})
    target_link_libraries(${name}_object PRIVATE example_support)
    target_precompile_headers(${name}_object REUSE_FROM example_headers)
    add_example(${name} ${name}_object example_main)
    file(STRINGS ${source} uses_ranks REGEX "example::ranks\\(\\)")
    if(uses_ranks AND TARGET ricochet::mpi)
        add_example(${name}_mpi ${name}_object example_main_mpi)
    endif()
endforeach()
