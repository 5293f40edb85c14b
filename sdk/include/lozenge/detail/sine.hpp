// The sine of a vector, inlined. It is the whole cost of many a gradient, and a call into libmvec takes twice as long.
//
// With n the integer nearest to x/π, and r = (−1)ⁿ (x − nπ), sin x = sin r = r + r³ p(r²). The error is about two units
// in the last place, as is libmvec's. A vector whose points all have n = 0 skips the reduction, which would change no
// bit of them. So a value depends on its own point alone.
#pragma once

#include <numbers>

#include "lozenge/detail/registers.hpp"

// A compiler that may reorder sums would undo the reduction.
#if LOZENGE_X86_VECTORS && !defined(__FAST_MATH__) && !defined(__ASSOCIATIVE_MATH__)
#define LOZENGE_INLINED_SINE 1

namespace lozenge::sdk {

/// Replaces r by sin r, for |r| ≤ π/2.
template <class Vector>
[[gnu::always_inline]] inline void sine_series(Vector& r) {
    // p interpolates (sin r − r)/r³ at eight Chebyshev points in r², and is within 4·10⁻¹⁹ of it.
    constexpr double p[] = {-0.16666666666666666,   0.008333333333333316,    -0.00019841269841254974,
                            2.7557319219163234e-06, -2.5052107616996182e-08, 1.6058977312464087e-10,
                            -7.643970296798572e-13, 2.7314447669863995e-15};
    // The terms are summed in pairs, so that few operations wait for each other.
    const Vector r2 = r * r;
    const Vector r4 = r2 * r2;
    const Vector low = p[1] + p[2] * r2;
    const Vector middle = p[3] + p[4] * r2;
    const Vector high = p[5] + p[6] * r2 + p[7] * r4;
    r += r * r2 * (p[0] + r2 * (low + r4 * (middle + r4 * high)));
}

/// Replaces x by (−1)ⁿ (x − nπ), for |n| < 2²⁰.
template <class Bits, class Vector>
[[gnu::always_inline]] inline void reduce_by_pi(Vector& x) {
    // These add up to π. The first two have 33 bits, so their products with n are exact.
    constexpr double pi_parts[] = {0x1.921fb544p+1, 0x1.0b4611a6p-33, 0x1.3198a2e037073p-68};
    // A sum of this size is rounded to an integer, and its last bit is that of n.
    constexpr double shift = 0x1.8p52;
    const Vector shifted = x * std::numbers::inv_pi + shift;
    const Vector n = shifted - shift;
    const Vector rest = x - n * pi_parts[0] - n * pi_parts[1] - n * pi_parts[2];
    x = (Vector)((Bits)rest ^ ((Bits)shifted << 63));
}

struct LibrarySine {
    LOZENGE_DECLARE_LIBMVEC(sin, 2, "b", LOZENGE_SSE2, "v", Register<2>::Reals)
    LOZENGE_DECLARE_LIBMVEC(sin, 4, "d", LOZENGE_AVX2, "v", Register<4>::Reals)
    LOZENGE_DECLARE_LIBMVEC(sin, 8, "e", LOZENGE_AVX512, "v", Register<8>::Reals)
};

template <int N>
struct Sine;

// Points with |x| < 1.5 need no reduction, and those beyond 2¹⁶ go to libmvec. Rounding must not take a value past ±1.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and attributes.
#define LOZENGE_SINE(N, TARGET, ANY_ABOVE, MIN, MAX)                             \
    template <>                                                                  \
    struct Sine<N> : LibrarySine {                                               \
        typedef double Vector __attribute__((vector_size(8 * N)));               \
        typedef std::uint64_t Bits __attribute__((vector_size(8 * N)));          \
        struct Points {                                                          \
            Register<N>::Reals v;                                                \
        };                                                                       \
        [[TARGET]] static void in_place(Register<N>::Reals* values) {            \
            Points x{*values};                                                   \
            Vector y = x.v;                                                      \
            const Vector square = y * y;                                         \
            const Vector one = Vector{} + 1;                                     \
            if (ANY_ABOVE(square, 2.25 * one) == 0) {                            \
                sine_series(y);                                                  \
            } else {                                                             \
                reduce_by_pi<Bits>(y);                                           \
                sine_series(y);                                                  \
                y = MAX(-one, MIN(one, y));                                      \
                if (__builtin_expect(ANY_ABOVE(square, 0x1p32 * one) != 0, 0)) { \
                    LOZENGE_CALL_LIBMVEC(N, LOZENGE_ARGUMENT(x))                 \
                    y = square > 0x1p32 ? (Vector)x.v : y;                       \
                }                                                                \
            }                                                                    \
            *values = y;                                                         \
        }                                                                        \
    };

// The builtins stand for <immintrin.h>, which would take longer to compile than the rest of a plugin. A minimum or
// maximum is b where that is NaN. Among the arguments, 1 means "less than", 255 all lanes, and 4 the usual rounding.
#define LOZENGE_ANY_ABOVE_2(a, b) __builtin_ia32_movmskpd((Vector)(a > b))
#define LOZENGE_ANY_ABOVE_4(a, b) __builtin_ia32_movmskpd256((Vector)(a > b))
#define LOZENGE_ANY_ABOVE_8(a, b) __builtin_ia32_cmppd512_mask(b, a, 1, 255, 4)
#if defined(__clang__)
#define LOZENGE_MIN_8(a, b) __builtin_ia32_minpd512(a, b, 4)
#define LOZENGE_MAX_8(a, b) __builtin_ia32_maxpd512(a, b, 4)
#else
#define LOZENGE_MIN_8(a, b) __builtin_ia32_minpd512_mask(a, b, a, 255, 4)
#define LOZENGE_MAX_8(a, b) __builtin_ia32_maxpd512_mask(a, b, a, 255, 4)
#endif
// NOLINTEND(bugprone-macro-parentheses)

LOZENGE_SINE(2, LOZENGE_SSE2, LOZENGE_ANY_ABOVE_2, __builtin_ia32_minpd, __builtin_ia32_maxpd)
LOZENGE_SINE(4, LOZENGE_AVX2, LOZENGE_ANY_ABOVE_4, __builtin_ia32_minpd256, __builtin_ia32_maxpd256)
LOZENGE_SINE(8, LOZENGE_AVX512, LOZENGE_ANY_ABOVE_8, LOZENGE_MIN_8, LOZENGE_MAX_8)

}  // namespace lozenge::sdk

#define LOZENGE_SINE_FORM(name, N, letter, TARGET) \
    [[TARGET]] static void in_place(Lanes<N>& x) { Sine<N>::in_place(&x.v); }
#else
#define LOZENGE_INLINED_SINE 0
#define LOZENGE_SINE_FORM LOZENGE_LIBMVEC_1
#endif
