# Eigen 5 turns down a request for 3.4, and not every release of 3.4 understands a range of versions.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "Lozenge needs Eigen 3.4 or later, and ${Eigen3_DIR} has ${Eigen3_VERSION}.")
endif()
find_package(OpenMP REQUIRED COMPONENTS CXX)

lozenge_add_layer(numerics lozenge_base Eigen3::Eigen OpenMP::OpenMP_CXX)
# Eigen's own threads would make round-off depend on their number.
target_compile_definitions(lozenge_numerics PUBLIC EIGEN_DONT_PARALLELIZE)
# Eigen cuts products into blocks that fit the processor's caches, and the order of its sums follows the blocks. So it
# is told not to ask the processor, and to take the sizes that are its own defaults for x86-64.
target_compile_definitions(lozenge_numerics PUBLIC EIGEN_NO_CPUID EIGEN_DEFAULT_L1_CACHE_SIZE=32768
                           EIGEN_DEFAULT_L2_CACHE_SIZE=262144 EIGEN_DEFAULT_L3_CACHE_SIZE=2097152)
