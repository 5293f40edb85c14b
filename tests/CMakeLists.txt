find_package(doctest REQUIRED)

add_library(lozenge_test_main OBJECT main.cpp)
target_link_libraries(lozenge_test_main PUBLIC doctest::doctest)
target_include_directories(lozenge_test_main PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(lozenge_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS
                           LOZENGE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" LOZENGE_BUILD_DIR="${PROJECT_BINARY_DIR}")
# The work is done in the libraries, so optimising the tests would only lengthen the build.
target_compile_options(lozenge_test_main PUBLIC -O0)

# One executable from all the sources of the calling folder. The arguments are the libraries under test.
function(lozenge_add_tests name)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_executable(test_${name} ${sources})
    target_link_libraries(test_${name} PRIVATE lozenge_test_main ${ARGN})
    # Cases in the suite "long" repeat at many sizes what the others reach, and would take minutes under the sanitizers.
    add_test(NAME ${name} COMMAND test_${name} $<$<BOOL:${LOZENGE_SANITIZE}>:--test-suite-exclude=long> COMMAND_EXPAND_LISTS)
endfunction()

file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true *)
lozenge_add_folders(${folders})
