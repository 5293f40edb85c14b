find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED COMPONENTS CXX)

lozenge_add_layer(scheme lozenge_base Eigen3::Eigen OpenMP::OpenMP_CXX)
# Eigen's own threads would make round-off depend on their number.
target_compile_definitions(lozenge_scheme PUBLIC EIGEN_DONT_PARALLELIZE)

function(lozenge_add_kernel name width)
    add_library(lozenge_${name} OBJECT kernel/tile_kernel.cpp)
    target_include_directories(lozenge_${name} PRIVATE "${PROJECT_SOURCE_DIR}/framework")
    target_compile_definitions(lozenge_${name} PRIVATE LOZENGE_KERNEL=${name} LOZENGE_KERNEL_WIDTH=${width})
    target_compile_options(lozenge_${name} PRIVATE ${LOZENGE_WARNINGS} -O2 -ffp-contract=fast ${ARGN})
    target_sources(lozenge_scheme PRIVATE $<TARGET_OBJECTS:lozenge_${name}>)
endfunction()

lozenge_add_kernel(sse2_kernel 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    lozenge_add_kernel(avx2_kernel 4 -mavx2 -mfma)
    lozenge_add_kernel(avx512_kernel 8 -mavx512f -mavx512dq -mfma)
endif()
