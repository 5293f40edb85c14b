// The vectors of one instruction set. Only kernels include this, and each of their builds keeps its own copy.
#pragma once

#include <cstdint>

#if LOZENGE_KERNEL_WIDTH > 2
#include <immintrin.h>
#endif

namespace lozenge {
namespace {

inline constexpr int width = LOZENGE_KERNEL_WIDTH;
inline constexpr int registers = width == 8 ? 32 : 16;

using Pack [[gnu::vector_size(width * sizeof(double)), gnu::may_alias]] = double;
using UnalignedPack [[gnu::vector_size(width * sizeof(double)), gnu::may_alias, gnu::aligned(8)]] = double;
using Mask [[gnu::vector_size(width * sizeof(double))]] = std::int64_t;

inline Pack magnitude(Pack a) { return reinterpret_cast<Pack>(reinterpret_cast<Mask>(a) & INT64_MAX); }

// `larger` is b wherever either is NaN. `lane_bits` has bit k set where lane k of the mask is.
#if LOZENGE_KERNEL_WIDTH == 8
inline Pack larger(Pack a, Pack b) { return _mm512_maskz_max_pd(0xff, a, b); }
inline unsigned lane_bits(Mask mask) { return _mm512_movepi64_mask(reinterpret_cast<__m512i>(mask)); }
#elif LOZENGE_KERNEL_WIDTH == 4
inline Pack larger(Pack a, Pack b) { return _mm256_max_pd(a, b); }
inline unsigned lane_bits(Mask mask) { return _mm256_movemask_pd(reinterpret_cast<__m256d>(mask)); }
#else
inline Pack larger(Pack a, Pack b) { return a > b ? a : b; }
inline unsigned lane_bits(Mask mask) { return (mask[0] & 1) | (mask[1] & 2); }
#endif

}  // namespace
}  // namespace lozenge
