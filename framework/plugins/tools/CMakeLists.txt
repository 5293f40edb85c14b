lozenge_add_layer(plugin_tools lozenge_plugin_host lozenge_symbolic)
target_link_libraries(lozenge_plugin_tools PRIVATE lozenge_formula LibArchive::LibArchive nlohmann_json::nlohmann_json
                      ZLIB::ZLIB)
# A parsed formula is written as C++.
target_include_directories(lozenge_plugin_tools PRIVATE "${PROJECT_SOURCE_DIR}/sdk")
