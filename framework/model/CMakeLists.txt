find_package(Boost 1.74 REQUIRED CONFIG)
find_package(LibArchive REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

lozenge_add_layer(model lozenge_base)
target_link_libraries(lozenge_model PRIVATE lozenge_formula Boost::headers LibArchive::LibArchive
                      nlohmann_json::nlohmann_json Threads::Threads ZLIB::ZLIB ${CMAKE_DL_LIBS})
target_include_directories(lozenge_model PRIVATE "${PROJECT_SOURCE_DIR}/sdk")  # A parsed formula is written as C++.

target_compile_definitions(lozenge_model PRIVATE BOOST_DLL_USE_STD_FS)
