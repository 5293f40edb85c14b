find_package(nlohmann_json REQUIRED)

lozenge_add_tests(scheme lozenge_job lozenge_analysis nlohmann_json::nlohmann_json)
add_dependencies(test_scheme plugins)
target_compile_definitions(test_scheme PRIVATE SHIPPED_PLUGINS="$<TARGET_FILE_DIR:sine-gordon>")
