# A static library with hidden symbols, so that the host and each plugin keep their own copy.
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

add_library(lozenge_formula STATIC
    compile.cpp complex.cpp derivative.cpp fingerprint.cpp function.cpp graph.cpp hamiltonian.cpp parse.cpp program.cpp
    special.cpp special_values.cpp tokens.cpp)
target_include_directories(lozenge_formula PUBLIC include PRIVATE ../include)
target_compile_features(lozenge_formula PUBLIC cxx_std_20)
target_compile_options(lozenge_formula PRIVATE ${LOZENGE_WARNINGS})
find_package(Boost 1.74 REQUIRED CONFIG)
target_link_libraries(lozenge_formula PRIVATE Boost::headers)
# Boost.Math takes long to compile, and seldom needs to be.
set_source_files_properties(special_values.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
install(DIRECTORY include/ DESTINATION include)

# The kernel for one vector width. The other arguments are the flags of its instruction set.
function(lozenge_add_formula_kernel lanes)
    set(kernel lozenge_formula_kernel${lanes})
    add_library(${kernel} OBJECT kernel.cpp sine_kernel.cpp)
    set_target_properties(${kernel} PROPERTIES UNITY_BUILD OFF)
    target_include_directories(${kernel} PRIVATE ../include)
    target_compile_definitions(${kernel} PRIVATE LOZENGE_LANES=${lanes})
    # Without contraction each operation is rounded, so a value does not depend on which of them share a pass.
    target_compile_options(${kernel} PRIVATE ${LOZENGE_WARNINGS} -fno-math-errno -fno-trapping-math -ffp-contract=off
                           ${ARGN})
    target_sources(lozenge_formula PRIVATE $<TARGET_OBJECTS:${kernel}>)
endfunction()

set_source_files_properties(sine_kernel.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
lozenge_add_formula_kernel(1)

# glibc has all the vector functions that the language needs from 2.35 on, for x86-64.
include(CheckLibraryExists)
check_library_exists(mvec _ZGVeN8v_tanh "" LOZENGE_HAS_LIBMVEC)
if(LOZENGE_HAS_LIBMVEC)
    lozenge_add_formula_kernel(2)
    lozenge_add_formula_kernel(4 -mavx2 -mfma)
    lozenge_add_formula_kernel(8 -mavx512f -mavx512dq -mfma -mprefer-vector-width=512)
    target_compile_definitions(lozenge_formula PRIVATE LOZENGE_HAS_LIBMVEC)
    target_link_libraries(lozenge_formula PRIVATE mvec)
endif()
