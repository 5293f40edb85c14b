# pip builds the engine anew for these. Given this tree's compiler and flags, ccache can reuse what the tree has compiled.
if(LOZENGE_BUILDS_PYTHON)
    add_test(NAME pip COMMAND "${Python_EXECUTABLE}" -B -m pytest -q -p no:cacheprovider --durations=4
             WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
    set(environment "LOZENGE_BUILD_DIR=${PROJECT_BINARY_DIR}" "CC=${CMAKE_C_COMPILER}" "CXX=${CMAKE_CXX_COMPILER}"
                    "CMAKE_ARGS=-DLOZENGE_STRICT=${LOZENGE_STRICT}")
    set_tests_properties(pip PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1500)
endif()
