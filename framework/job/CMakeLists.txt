find_package(nlohmann_json REQUIRED)

lozenge_add_layer(job lozenge_analysis lozenge_plugin_host lozenge_symbolic)
target_link_libraries(lozenge_job PRIVATE lozenge_formula nlohmann_json::nlohmann_json)
# Tables and noise are functions for formulas to call.
target_include_directories(lozenge_job PRIVATE "${PROJECT_SOURCE_DIR}/sdk")

install(FILES job.schema.json DESTINATION share/lozenge)
