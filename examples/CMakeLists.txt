# Each NAME.cpp here is the target example_NAME and the program NAME. One that calls
# example::ranks() is also built for MPI, as example_NAME_mpi and NAME_mpi.

ricochet_require_cli11()
ricochet_require_json()

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support EXCLUDE REGEX "/(main|stability)\\.cpp$")
file(GLOB examples CONFIGURE_DEPENDS *.cpp)

add_library(example_support STATIC ${support})
target_include_directories(example_support PUBLIC .)
target_link_libraries(example_support PUBLIC ricochet_program PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
# The first run should not wait for the optimiser where nothing is computed.
target_compile_options(example_support PRIVATE ${ricochet_unoptimised})
set_target_properties(example_support PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_library(example_stability OBJECT support/stability.cpp)
target_include_directories(example_stability PRIVATE .)
target_link_libraries(example_stability PRIVATE ricochet_program)
target_precompile_headers(example_stability REUSE_FROM ricochet_program)
target_sources(example_support PRIVATE $<TARGET_OBJECTS:example_stability>)

add_library(example_main OBJECT support/main.cpp)
target_link_libraries(example_main PUBLIC example_support)
target_compile_options(example_main PRIVATE ${ricochet_unoptimised})
if(TARGET ricochet::mpi)
    add_library(example_main_mpi OBJECT EXCLUDE_FROM_ALL support/main.cpp)
    target_link_libraries(example_main_mpi PUBLIC example_support ricochet::mpi)
    target_compile_definitions(example_main_mpi PUBLIC RICOCHET_EXAMPLE_MPI)
endif()

function(add_example program object main)
    add_executable(example_${program})
    target_link_libraries(example_${program} PRIVATE ${object} ${main})
    set_target_properties(example_${program} PROPERTIES OUTPUT_NAME ${program})
endfunction()

foreach(source ${examples})
    cmake_path(GET source STEM name)
    add_library(${name}_object OBJECT ${source})
    target_link_libraries(${name}_object PRIVATE example_support)
    if(NOT name MATCHES "^(poiseuille|accordion)$")
        target_link_libraries(${name}_object PUBLIC ricochet_extras)
    endif()
    target_precompile_headers(${name}_object REUSE_FROM ricochet_program)
    add_example(${name} ${name}_object example_main)
    file(STRINGS ${source} uses_ranks REGEX "example::ranks\\(\\)")
    if(uses_ranks AND TARGET ricochet::mpi)
        add_example(${name}_mpi ${name}_object example_main_mpi)
    endif()
endforeach()
