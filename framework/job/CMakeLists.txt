find_package(nlohmann_json REQUIRED)

lozenge_add_layer(job lozenge_analysis lozenge_plugin_host lozenge_symbolic)
target_link_libraries(lozenge_job PRIVATE lozenge_formula nlohmann_json::nlohmann_json)

install(FILES job.schema.json DESTINATION share/lozenge)
