# Plugins that only the tests load, built into this folder. The target `test_plugins` builds them all.
add_custom_target(test_plugins)

function(lozenge_add_test_plugin name)
    lozenge_add_plugin(${name} ${ARGN})
    target_compile_options(${name} PRIVATE ${LOZENGE_WARNINGS})
    add_dependencies(test_plugins ${name})
endfunction()

# Without optimisation nothing is inlined, and vectors cross between code for different instruction sets. That is
# tested in one build, and the inlined kernels in the other.
lozenge_add_test_plugin(test-functions test-functions.cpp)
target_compile_options(test-functions PRIVATE $<$<BOOL:${LOZENGE_SANITIZE}>:-O0>)

lozenge_add_test_plugin(function-table function-table.cpp)
target_compile_options(function-table PRIVATE $<$<BOOL:${LOZENGE_SANITIZE}>:-O0>)

lozenge_add_test_plugin(faulty faulty.cpp)
lozenge_add_test_plugin(faulty-plane faulty-plane.cpp)
lozenge_add_test_plugin(notated notated.cpp)
lozenge_add_test_plugin(slopes slopes.cpp)
lozenge_add_test_plugin(two-waves two-waves.cpp)
lozenge_add_test_plugin(plane-dirac plane-dirac.cpp)

lozenge_add_test_plugin(plain-c frozen/plain-c.c)
set_target_properties(plain-c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)

lozenge_add_test_plugin(twin1 twin.cpp)
target_compile_definitions(twin1 PRIVATE TWIN=1)
target_compile_options(twin1 PRIVATE -O0 -ffast-math)
target_link_options(twin1 PRIVATE -ffast-math)

# This one also takes the path for processors other than x86-64.
lozenge_add_test_plugin(twin2 twin.cpp)
target_compile_definitions(twin2 PRIVATE TWIN=2 LOZENGE_PORTABLE)
target_compile_options(twin2 PRIVATE -O0)
