# The yardsticks are built only for the benchmark, and for this very processor.
function(lozenge_add_yardstick name)
    add_executable(${name} EXCLUDE_FROM_ALL ${name}.cpp)
    target_compile_options(${name} PRIVATE -O3 -march=native -mprefer-vector-width=512 -fopenmp-simd -fno-math-errno)
    target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

lozenge_add_yardstick(baselines fftw3 mvec)
lozenge_add_yardstick(spectral_baselines fftw3 mvec)
lozenge_add_yardstick(peak_flops)
