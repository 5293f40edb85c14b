# find_package(Lozenge) gives the function lozenge_add_plugin and the targets Lozenge::sdk (the headers),
# Lozenge::formula (the formula language) and Lozenge::engine (the solver). None of them needs another package.
# This file lies in PREFIX/share/lozenge/cmake, and finds the headers from there, so the prefix may be moved.
if(NOT TARGET Lozenge::sdk)
    get_filename_component(lozenge_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
    get_filename_component(lozenge_prefix "${lozenge_prefix}/../../.." ABSOLUTE)
    add_library(Lozenge::sdk INTERFACE IMPORTED)
    set_target_properties(Lozenge::sdk PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${lozenge_prefix}/include")
    add_library(Lozenge::formula STATIC IMPORTED)
    set_target_properties(Lozenge::formula PROPERTIES
        IMPORTED_LOCATION "${lozenge_prefix}/lib/lozenge/liblozenge_formula.a"
        INTERFACE_LINK_LIBRARIES "Lozenge::sdk;-lm")
    add_library(Lozenge::engine SHARED IMPORTED)
    set_target_properties(Lozenge::engine PROPERTIES
        IMPORTED_LOCATION "${lozenge_prefix}/lib/liblozenge_engine.so"
        IMPORTED_SONAME liblozenge_engine.so
        INTERFACE_COMPILE_FEATURES cxx_std_20
        INTERFACE_LINK_LIBRARIES Lozenge::sdk)
    unset(lozenge_prefix)
endif()
include("${CMAKE_CURRENT_LIST_DIR}/LozengePlugin.cmake")
