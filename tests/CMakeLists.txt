# A new file in any of these folders is found by itself. Each kind of test has a ctest label.

set(RICOCHET_TEST_FILTER "" CACHE STRING "Catch2 tags that choose the unit tests, as [threads]~[slow]")
set(RICOCHET_TEST_FOLDERS "" CACHE STRING "The folders of tests to build, as core;io, or none for all")
option(RICOCHET_FUZZ "Build the libFuzzer targets (clang)" OFF)
if(NOT DEFINED CMAKE_UNITY_BUILD)
    set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

ricochet_require_catch2()
find_package(Threads REQUIRED)

add_library(ricochet_test INTERFACE)
target_link_libraries(ricochet_test INTERFACE ricochet_extras Catch2::Catch2 Threads::Threads)
target_include_directories(ricochet_test INTERFACE .)
target_compile_definitions(ricochet_test INTERFACE RICOCHET_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
                           CATCH_CONFIG_FAST_COMPILE $<$<BOOL:${catch2_is_v2}>:RICOCHET_CATCH2_V2>)

# Catch2's runner is slow to compile, so take a compiled one where there is one.
if(TARGET Catch2::Catch2WithMain AND NOT (catch2_is_v2 AND CMAKE_CROSSCOMPILING))
    add_library(test_main INTERFACE)
    target_link_libraries(test_main INTERFACE ricochet_test Catch2::Catch2WithMain)
else()
    add_library(test_main OBJECT support/main.cpp)
    target_link_libraries(test_main PUBLIC ricochet_test)
    if(NOT MINGW)  # whose linker would take fifty times as long
        target_compile_options(test_main PRIVATE ${ricochet_unoptimised})
    endif()
    set_target_properties(test_main PROPERTIES UNITY_BUILD OFF)
endif()

# Sets `sources` to the files of `folder` that match `pattern`, or to none if the folder is not wanted.
macro(find_sources folder pattern)
    set(sources "")
    if(NOT RICOCHET_TEST_FOLDERS OR "${folder}" IN_LIST RICOCHET_TEST_FOLDERS)
        file(GLOB sources CONFIGURE_DEPENDS ${folder}/${pattern})
    endif()
endmacro()

# A program of one source, with its own main.
function(add_program target source)
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE ricochet_test ${ARGN})
    if(NOT RICOCHET_FUZZ)  # which changes the flags
        target_precompile_headers(${target} REUSE_FROM ricochet_program)
    endif()
    set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
endfunction()

# Tests run side by side, so a thread that waits must give up its core.
function(add_check label name)
    add_test(NAME ${name} COMMAND ${ARGN})
    set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 600
                         ENVIRONMENT "OMP_WAIT_POLICY=passive;PYTHONDONTWRITEBYTECODE=1")
    if(under_wine)
        set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED wine)
    endif()
endfunction()

# A program that compiles the library in a way of its own, with the flags that follow, so it does not link the
# shared engine. The target's name is its label.
function(add_bare_check target name source)
    string(REGEX MATCH "^[a-z_]+" folder ${source})
    find_sources(${folder} *.cpp)
    if(NOT sources)
        return()
    endif()
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE ricochet::ricochet)
    target_compile_options(${target} PRIVATE ${ricochet_warnings})
    target_compile_options(${target} PRIVATE ${ARGN})
    set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
    add_check(${target} ${name} ${target})
endfunction()

if(WIN32 AND CMAKE_CROSSCOMPILING_EMULATOR MATCHES "/\\.cmake/wine;")
    set(under_wine ON)
    add_test(NAME wine/start COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} --start)
    add_test(NAME wine/stop COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} --stop)
    set_tests_properties(wine/start PROPERTIES FIXTURES_SETUP wine TIMEOUT 300)
    set_tests_properties(wine/stop PROPERTIES FIXTURES_CLEANUP wine TIMEOUT 60)
endif()

# One executable for the folder, and one ctest test for each of its files. If the filter starts with
# a tag, only the files that have it are compiled.
string(REGEX MATCH "^\\[[a-z_]+\\]" wanted_tag "${RICOCHET_TEST_FILTER}~")
add_custom_target(unit_tests)
function(add_area area)
    find_sources(${area} *.cpp)
    set(chosen "")
    foreach(source ${sources})
        file(READ ${source} text)
        string(FIND "${text}" "${wanted_tag}" place)
        if(place EQUAL -1)
            continue()
        endif()
        list(APPEND chosen ${source})
        cmake_path(GET source STEM name)
        add_check(unit ${area}/${name} test_${area} --filenames-as-tags "[#${name}]${RICOCHET_TEST_FILTER}")
        set_tests_properties(${area}/${name} PROPERTIES SKIP_REGULAR_EXPRESSION "No tests ran")
    endforeach()
    if(chosen)
        add_executable(test_${area} ${chosen})
        target_link_libraries(test_${area} PRIVATE test_main)
        target_precompile_headers(test_${area} REUSE_FROM ricochet_program)
        add_dependencies(unit_tests test_${area})
    endif()
endfunction()

foreach(area core stepper flows collisions analysis io api)
    add_area(${area})
endforeach()

if(WIN32)
    add_area(windows)
    add_library(header_first OBJECT windows/programs/header_first.cpp)
    target_link_libraries(header_first PRIVATE ricochet::image)
    target_compile_options(header_first PRIVATE ${ricochet_unoptimised})
    set_target_properties(header_first PROPERTIES UNITY_BUILD OFF)
    add_bare_check(header_last windows/header_last windows/programs/header_last.cpp ${ricochet_unoptimised}
                   $<$<NOT:$<BOOL:${MSVC}>>:-march=native>)
endif()

add_bare_check(fast_math fast_math/failures fast_math/failures.cpp ${ricochet_fast_math})
add_bare_check(c_library c_library/numbers c_library/numbers.cpp ${ricochet_unoptimised})

add_bare_check(vectors vectors/choice vectors/choice.cpp)

find_package(xsimd QUIET CONFIG)
if(xsimd_FOUND AND RICOCHET_NATIVE AND NOT CMAKE_CROSSCOMPILING AND NOT MSVC)
    add_bare_check(with_xsimd xsimd/flows xsimd/flows.cpp -DRICOCHET_XSIMD -march=native)
endif()
if(TARGET with_xsimd)
    # Only its headers: Debian's target also links xtl, which its package does not bring.
    target_include_directories(with_xsimd SYSTEM PRIVATE $<TARGET_PROPERTY:xsimd,INTERFACE_INCLUDE_DIRECTORIES>)
endif()

# It replaces operator new, as the sanitizers do.
find_sources(allocation own_step.cpp)
if(sources AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    add_program(own_step ${sources})
    add_check(allocation allocation/own_step own_step)
endif()

find_sources(compile_fail *.cpp)
foreach(source ${sources})
    cmake_path(GET source STEM name)
    add_check(compile_fail compile_fail/${name} ${CMAKE_COMMAND} -DCOMPILER=${CMAKE_CXX_COMPILER} -DSOURCE=${source}
              "-DINCLUDES=$<JOIN:$<TARGET_PROPERTY:ricochet_test,INTERFACE_INCLUDE_DIRECTORIES>,|>"
              -P ${PROJECT_SOURCE_DIR}/.cmake/expect_compile_error.cmake)
endforeach()

if(TARGET ricochet::mpi)
    find_sources(mpi *.cpp)
    foreach(source ${sources})
        cmake_path(GET source STEM name)
        add_program(mpi_${name} ${source} ricochet::mpi)
        foreach(ranks 1 2 3 4)
            add_check(mpi mpi/${name}/${ranks} ${PROJECT_SOURCE_DIR}/.cmake/mpirun ${ranks} $<TARGET_FILE:mpi_${name}>)
            set_tests_properties(mpi/${name}/${ranks} PROPERTIES TIMEOUT 180 PROCESSORS ${ranks} RESOURCE_LOCK mpi)
        endforeach()
    endforeach()
else()
    message(STATUS "Ricochet: no MPI, so its tests are left out")
endif()

# Each fuzzer starts from tests/fuzz/corpus/NAME, and keeps what it finds in the build folder.
if(RICOCHET_FUZZ)
    find_sources(fuzz *.cpp)
    foreach(source ${sources})
        cmake_path(GET source STEM name)
        add_program(fuzz_${name} ${source} -fsanitize=fuzzer)
        # The preset leaves the checks of each pointer to these, since they double the time to compile.
        target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer,undefined)
        add_dependencies(unit_tests fuzz_${name})
        set(found ${CMAKE_CURRENT_BINARY_DIR}/corpus/${name})
        file(MAKE_DIRECTORY ${found})
        file(GLOB seeds fuzz/corpus/${name})
        add_check(fuzz fuzz/${name} fuzz_${name} -seed=1 -runs=50000 -max_total_time=10 ${found} ${seeds})
    endforeach()
endif()

# Debian's numpy and vtk belong to the system's Python, which may not be the first on the PATH.
find_program(RICOCHET_PYTHON python3 HINTS /usr/bin DOC "A Python with numpy and vtk")
if(NOT RICOCHET_PYTHON)
    message(STATUS "Ricochet: no Python, so the tests of the file readers and the examples are left out")
    return()
endif()

find_sources(readers write_fields.cpp)
if(sources)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/fields)
    file(MAKE_DIRECTORY ${folder})
    add_program(write_fields ${sources})
    add_check(readers readers/write write_fields ${folder})
    add_check(readers readers/check ${RICOCHET_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/readers/check.py ${folder})
    set_tests_properties(readers/write PROPERTIES FIXTURES_SETUP fields)
    set_property(TEST readers/check APPEND PROPERTY FIXTURES_REQUIRED fields)
endif()

if(RICOCHET_BUILD_EXAMPLES)
    find_sources(examples test_*.py)
    if(NOT TARGET ricochet::mpi)
        list(FILTER sources EXCLUDE REGEX test_ranks)
    endif()
    foreach(source ${sources})
        cmake_path(GET source STEM name)
        string(REPLACE test_ examples/ name ${name})
        add_check(examples ${name} ${RICOCHET_PYTHON} ${source})
        set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT RICOCHET_EXAMPLES=${PROJECT_BINARY_DIR}/examples)
    endforeach()
endif()
