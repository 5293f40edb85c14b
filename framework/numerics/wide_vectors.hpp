#pragma once

// Compiles a function for AVX2 as well, to be chosen when the program is loaded. AVX2 alone fuses no product with a
// sum, so both versions give the same bits.
#if defined(__x86_64__)
#define LOZENGE_IN_WIDE_VECTORS [[gnu::target_clones("avx2", "default")]]
#else
#define LOZENGE_IN_WIDE_VECTORS
#endif

namespace lozenge {

/// Four neighbouring numbers of any array of doubles.
using FourDoubles [[gnu::vector_size(4 * sizeof(double)), gnu::aligned(sizeof(double)), gnu::may_alias]] = double;

}  // namespace lozenge
