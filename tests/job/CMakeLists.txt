lozenge_add_plugin(test-medium plugin/medium.cpp)

lozenge_add_tests(job lozenge_job)
add_dependencies(test_job test-medium)
target_compile_definitions(test_job PRIVATE MEDIUM_PLUGIN="$<TARGET_FILE:test-medium>")
