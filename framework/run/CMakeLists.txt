find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)

lozenge_add_layer(run lozenge_output lozenge_relax lozenge_plugin_tools)
target_link_libraries(lozenge_run PRIVATE OpenMP::OpenMP_CXX Threads::Threads)
lozenge_add_folders(mpi reports library)
