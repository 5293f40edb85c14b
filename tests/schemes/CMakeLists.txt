find_package(nlohmann_json REQUIRED)

lozenge_add_tests(schemes lozenge_job lozenge_analysis nlohmann_json::nlohmann_json)
add_dependencies(test_schemes plugins)
target_compile_definitions(test_schemes PRIVATE SHIPPED_PLUGINS="$<TARGET_FILE_DIR:sine-gordon>")
