find_package(Boost REQUIRED CONFIG)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET GLOBAL fftw3)

lozenge_add_layer(schemes lozenge_problem Boost::headers PkgConfig::FFTW)

# Each scheme's folder is compiled as a unit of its own. Kernels are compiled apart, once for each instruction set.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
list(FILTER sources EXCLUDE REGEX "/kernel/")
foreach(source IN LISTS sources)
    string(REGEX MATCH "^[^/]+/" folder "${source}")
    string(REPLACE "/" "" group "schemes_${folder}")
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
endforeach()
set_target_properties(lozenge_schemes PROPERTIES SOURCES "${sources}" UNITY_BUILD_MODE GROUP)

function(lozenge_add_kernel name width)
    add_library(lozenge_${name} OBJECT box/fast/kernel/box_kernel.cpp diamond/fast/kernel/tile_kernel.cpp
                diamond/fast/kernel/medium_kernel.cpp fourier/kernel/kernel.cpp)
    set_target_properties(lozenge_${name} PROPERTIES UNITY_BUILD OFF)
    target_include_directories(lozenge_${name} PRIVATE "${PROJECT_SOURCE_DIR}/framework")
    target_compile_definitions(lozenge_${name} PRIVATE LOZENGE_KERNEL=${name} LOZENGE_KERNEL_WIDTH=${width})
    target_compile_options(lozenge_${name} PRIVATE ${LOZENGE_WARNINGS} -O2 -ffp-contract=fast -fopenmp-simd -fno-math-errno
                           ${ARGN})
    target_sources(lozenge_schemes PRIVATE $<TARGET_OBJECTS:lozenge_${name}>)
endfunction()

lozenge_add_kernel(sse2_kernel 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    lozenge_add_kernel(avx2_kernel 4 -mavx2 -mfma)
    lozenge_add_kernel(avx512_kernel 8 -mavx512f -mavx512dq -mfma)
endif()
