# What the library uses only where the machine has it. The installed package runs this too, so the
# choice is made for the user's compiler and machine, not for the one that installed the headers.

# Defines ricochet::image, and ricochet::tiff if there is a libtiff. May be given GLOBAL.
function(ricochet_add_image_target stb_folder)
    add_library(ricochet::image INTERFACE IMPORTED ${ARGN})
    target_include_directories(ricochet::image INTERFACE "${stb_folder}")
    target_link_libraries(ricochet::image INTERFACE ricochet::ricochet)

    find_package(TIFF 4.5 QUIET)
    if(TIFF_FOUND)
        add_library(ricochet::tiff INTERFACE IMPORTED ${ARGN})
        target_compile_definitions(ricochet::tiff INTERFACE RICOCHET_TIFF)
        target_link_libraries(ricochet::tiff INTERFACE ricochet::image TIFF::TIFF)
    endif()
endfunction()

# Links `library` to OpenMP, and defines ricochet::mpi and ricochet::image. May be given GLOBAL.
function(ricochet_add_optional_parts library)
    find_package(OpenMP QUIET COMPONENTS CXX)
    if(OpenMP_CXX_FOUND)
        target_link_libraries(${library} INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
    elseif(NOT ricochet_FIND_QUIETLY)
        message(STATUS "Ricochet: no OpenMP, so a stepper runs on one thread")
    endif()

    find_package(MPI QUIET COMPONENTS CXX)
    if(MPI_CXX_FOUND)
        add_library(ricochet::mpi INTERFACE IMPORTED ${ARGN})
        target_link_libraries(ricochet::mpi INTERFACE ricochet::ricochet MPI::MPI_CXX)
    endif()

    find_path(RICOCHET_STB_DIR stb_image.h PATH_SUFFIXES stb DOC "The folder of stb_image.h")
    if(RICOCHET_STB_DIR)
        ricochet_add_image_target("${RICOCHET_STB_DIR}" ${ARGN})
    endif()
endfunction()

# A static library with the engine, which is built only if something links it. `folder` has its sources,
# and the arguments after it name them.
function(ricochet_add_engine name folder)
    list(TRANSFORM ARGN PREPEND "${folder}/" OUTPUT_VARIABLE sources)
    add_library(${name} STATIC EXCLUDE_FROM_ALL ${sources})
    target_link_libraries(${name} PUBLIC ricochet::ricochet)
    target_compile_definitions(${name} PUBLIC RICOCHET_COMPILED)
    set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
endfunction()

function(ricochet_add_compiled_target folder)
    if(CMAKE_CXX_COMPILER_LOADED AND NOT TARGET ricochet::compiled)
        ricochet_add_engine(ricochet_compiled "${folder}" engine.cpp no_slip.cpp extras.cpp analysis.cpp)
        target_precompile_headers(ricochet_compiled INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:<ricochet/ricochet.hpp$<ANGLE-R>>")
        set_target_properties(ricochet_compiled PROPERTIES POSITION_INDEPENDENT_CODE ON)
        # An imported name, unlike an alias, may stand in a target that another project exports.
        add_library(ricochet::compiled INTERFACE IMPORTED GLOBAL)
        target_link_libraries(ricochet::compiled INTERFACE ricochet_compiled)
    endif()
endfunction()
