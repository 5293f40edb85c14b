# lozenge_add_plugin(NAME SOURCE...) builds the plugin NAME.so from C or C++ sources, as the target NAME.
function(lozenge_add_plugin name)
    set(exports "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map")
    add_library(${name} MODULE ${ARGN})
    target_link_libraries(${name} PRIVATE Lozenge::sdk -lm)  # A bare m could be the name of a target.
    set_target_properties(${name} PROPERTIES
        PREFIX "" SUFFIX ".so" LINK_DEPENDS "${exports}"
        C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
        CXX_SCAN_FOR_MODULES OFF SKIP_BUILD_RPATH ON)
    if(CMAKE_CXX_COMPILER_LOADED)
        target_compile_features(${name} PRIVATE cxx_std_20)
    endif()
    # Neither errno nor the PLT changes any value, and both would slow the gradient. A project that names no build type
    # would be compiled without optimisation, which no one means.
    target_compile_options(${name} PRIVATE -fno-math-errno -fno-plt $<$<CONFIG:>:-O2>)
    target_link_options(${name} PRIVATE "-Wl,--version-script=${exports}")
    # A missing symbol is then found when building, and not by whoever loads the plugin. Clang leaves those of its
    # sanitizers to the executable.
    if(NOT LOZENGE_SANITIZE AND NOT "${CMAKE_C_FLAGS} ${CMAKE_CXX_FLAGS}" MATCHES "-fsanitize")
        target_link_options(${name} PRIVATE -Wl,--no-undefined)
    endif()
    # `lozenge plugin build` reads from here which files the project makes.
    file(GENERATE OUTPUT "${CMAKE_BINARY_DIR}/lozenge-plugins/${name}.$<CONFIG>.path" CONTENT "$<TARGET_FILE:${name}>")
endfunction()
