lozenge_add_layer(plugin_host lozenge_base)
target_link_libraries(lozenge_plugin_host PRIVATE lozenge_formula Boost::headers nlohmann_json::nlohmann_json
                      Threads::Threads ${CMAKE_DL_LIBS})
target_compile_definitions(lozenge_plugin_host PRIVATE BOOST_DLL_USE_STD_FS)
# A batch is copied just after its members were written one by one. To load two at once would have to wait for all of the
# caller's earlier stores.
target_compile_options(lozenge_plugin_host PRIVATE -fno-tree-slp-vectorize)
