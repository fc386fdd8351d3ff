# Passes if SOURCE fails to compile with the message of its first line, "// expect: <regex>".
# cmake -DCOMPILER=... -DINCLUDES=a|b -DSOURCE=... -P expect_compile_error.cmake

file(READ "${SOURCE}" text)
if(NOT text MATCHES "^// expect: ([^\n]+)")
    message(FATAL_ERROR "${SOURCE} must start with \"// expect: <regex>\"")
endif()
set(expected "${CMAKE_MATCH_1}")

string(REPLACE "|" ";" includes "${INCLUDES}")
list(TRANSFORM includes PREPEND -I)
set(ENV{LC_ALL} C)
execute_process(COMMAND "${COMPILER}" -std=c++20 -fsyntax-only ${includes} "${SOURCE}"
                RESULT_VARIABLE status ERROR_VARIABLE diagnostics)
if(status EQUAL 0)
    message(FATAL_ERROR "${SOURCE} compiles, but must not")
elseif(NOT diagnostics MATCHES "${expected}")
    message(FATAL_ERROR "${diagnostics}\n${SOURCE} fails without the message: ${expected}")
endif()
