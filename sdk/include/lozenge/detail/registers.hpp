// All that depends on the instruction set: vector registers, and the way to glibc's vector mathematics (libmvec).
//
// An author's S is compiled for no instruction set in particular, and is then inlined into a kernel for each. Without
// optimisation it is called instead, and the two sides disagree on how to pass and align a wide vector. So a bare
// vector crosses no call but those into libmvec, and none is over-aligned. What a compiler lowers differently for each
// instruction set is in a function that names its target.
#pragma once

#include <cmath>
#include <cstdint>

#include "lozenge/detail/function_table.hpp"

// libmvec has had most of its functions since glibc 2.35. Elsewhere, functions are computed lane by lane.
#if defined(__x86_64__) && defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 35) && !defined(LOZENGE_PORTABLE)
#define LOZENGE_X86_VECTORS 1
// Hides where a mask came from. GCC 12 crashes if it merges a comparison with code written for another target.
#define LOZENGE_OPAQUE(mask) __asm__("" : "+x"(mask))
#define LOZENGE_SSE2
#define LOZENGE_AVX2 gnu::target("avx2,fma")
#define LOZENGE_AVX512 gnu::target("avx2,fma,avx512f,avx512dq")
#else
#define LOZENGE_X86_VECTORS 0
#define LOZENGE_OPAQUE(mask)
#endif

namespace lozenge::sdk {

template <int N>
struct Register;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and attributes.
#define LOZENGE_REGISTER(N, TARGET, ...)                                                             \
    template <>                                                                                      \
    struct Register<N> {                                                                             \
        typedef double Reals __attribute__((vector_size(8 * N), aligned(8)));                        \
        typedef std::int64_t Bits __attribute__((vector_size(8 * N), aligned(8)));                   \
        [[TARGET]] static void fill(Reals* all, double x) { *all = Reals{__VA_ARGS__}; }             \
        [[TARGET]] static void compare(Bits* holds, const Reals* a, const Reals* b, bool or_equal) { \
            Bits bits = or_equal ? (Bits)(*a <= *b) : (Bits)(*a < *b);                               \
            LOZENGE_OPAQUE(bits);                                                                    \
            *holds = bits;                                                                           \
        }                                                                                            \
    };

LOZENGE_REGISTER(2, , x, x)

#if LOZENGE_X86_VECTORS
LOZENGE_REGISTER(4, LOZENGE_AVX2, x, x, x, x)
LOZENGE_REGISTER(8, LOZENGE_AVX512, x, x, x, x, x, x, x, x)

// LOZENGE_VECTOR_FORMS(FORM, name) gives a rule of functions.hpp its `in_place` for each instruction set.
#define LOZENGE_VECTOR_FORMS(FORM, name) \
    FORM(name, 2, "b", LOZENGE_SSE2) FORM(name, 4, "d", LOZENGE_AVX2) FORM(name, 8, "e", LOZENGE_AVX512)
#else
#define LOZENGE_VECTOR_FORMS(FORM, name)
#endif

// Declared const, so that the compiler drops a value that nobody uses and computes a repeated one once.
#define LOZENGE_DECLARE_LIBMVEC(name, N, letter, TARGET, code, ...)                          \
    [[gnu::const, gnu::visibility("default")]] [[TARGET]] static Register<N>::Reals libmvec( \
        __VA_ARGS__) noexcept __asm__(LOZENGE_LIBMVEC_SYMBOL(letter, N, code, name));

// Whatever a function's target, Clang passes wide vectors on the stack, where libmvec does not look for them. So it
// calls the two-lane functions.
#if defined(__clang__)
#define LOZENGE_CALL_LIBMVEC(N, ...)                            \
    for (int i = 0; i < N; i += 2) {                            \
        const Register<2>::Reals result = libmvec(__VA_ARGS__); \
        x.v[i] = result[0];                                     \
        x.v[i + 1] = result[1];                                 \
    }
#define LOZENGE_ARGUMENT(x) (Register<2>::Reals{x.v[i], x.v[i + 1]})
#else
#define LOZENGE_CALL_LIBMVEC(N, ...) x.v = libmvec(__VA_ARGS__);
#define LOZENGE_ARGUMENT(x) x.v
#endif

#define LOZENGE_LIBMVEC_1(name, N, letter, TARGET)                            \
    LOZENGE_DECLARE_LIBMVEC(name, N, letter, TARGET, "v", Register<N>::Reals) \
    [[TARGET]] static void in_place(Lanes<N>& x) { LOZENGE_CALL_LIBMVEC(N, LOZENGE_ARGUMENT(x)) }

#define LOZENGE_LIBMVEC_2(name, N, letter, TARGET)                                                 \
    LOZENGE_DECLARE_LIBMVEC(name, N, letter, TARGET, "vv", Register<N>::Reals, Register<N>::Reals) \
    [[TARGET]] static void in_place(Lanes<N>& x, const Lanes<N>& y) {                              \
        LOZENGE_CALL_LIBMVEC(N, LOZENGE_ARGUMENT(x), LOZENGE_ARGUMENT(y))                          \
    }

// An instruction, since <immintrin.h> would take longer to compile than the rest of a plugin.
#define LOZENGE_INSTRUCTION(name, N, letter, TARGET)  \
    [[TARGET]] static void in_place(Lanes<N>& x) {    \
        Register<N>::Reals v = x.v;                   \
        if constexpr (N == 2) {                       \
            __asm__(#name "pd %0, %0" : "+x"(v));     \
        } else {                                      \
            __asm__("v" #name "pd %0, %0" : "+x"(v)); \
        }                                             \
        x.v = v;                                      \
    }

#define LOZENGE_BY_LANE(name, N, letter, TARGET)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace lozenge::sdk
