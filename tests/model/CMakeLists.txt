lozenge_add_tests(model lozenge_plugin_host)
target_link_libraries(test_model PRIVATE Boost::headers ${CMAKE_DL_LIBS})
target_compile_definitions(test_model PRIVATE BOOST_DLL_USE_STD_FS)
add_dependencies(test_model plugins test_plugins)
