// The elementary functions, how each is computed on a vector, and its derivative. The C++ layer (functions.hpp) and the
// formula language both expand these tables. The file holds only macros, so code for any instruction set may include
// it.
#pragma once

// ROW(name, form, tangent, slope) stands for y = name(x), with dy/dx = slope.
//
// The form says where a vector of values comes from:
//   LIBMVEC      glibc's vector library
//   SINE         sine.hpp
//   INSTRUCTION  one instruction of the processor
//   BY_LANE      the C library, one point at a time
//   PAIRED       as suits the evaluator. The slopes of tanh and sech need each other, so it may compute them together.
// The tangent is `vertical` if the slope is infinite at a point where the value is finite, and otherwise `finite`.
//
// Each slope keeps its relative accuracy. So 1 − x² is a product, which does not cancel near |x| = 1, and the slope of
// tanh is not 1 − y², which has no correct digit beyond |x| = 19.
// clang-format off
#define LOZENGE_UNARY_FUNCTIONS(ROW)                                                   \
    ROW(sin,   SINE,        finite,   cos(x))                                          \
    ROW(cos,   LIBMVEC,     finite,   -sin(x))                                         \
    ROW(tan,   LIBMVEC,     finite,   1 + square(y))                                   \
    ROW(asin,  LIBMVEC,     vertical, 1 / sqrt((1 - x) * (1 + x)))                     \
    ROW(acos,  LIBMVEC,     vertical, -1 / sqrt((1 - x) * (1 + x)))                    \
    ROW(atan,  LIBMVEC,     finite,   1 / (1 + square(x)))                             \
    ROW(sinh,  LIBMVEC,     finite,   cosh(x))                                         \
    ROW(cosh,  LIBMVEC,     finite,   sinh(x))                                         \
    ROW(tanh,  PAIRED,      finite,   square(sech(x)))                                 \
    ROW(sech,  PAIRED,      finite,   -(y * tanh(x)))                                  \
    ROW(asinh, LIBMVEC,     finite,   1 / sqrt(1 + square(x)))                         \
    ROW(acosh, LIBMVEC,     vertical, 1 / sqrt((x - 1) * (x + 1)))                     \
    ROW(atanh, LIBMVEC,     finite,   1 / ((1 - x) * (1 + x)))                         \
    ROW(exp,   LIBMVEC,     finite,   y)                                               \
    ROW(expm1, LIBMVEC,     finite,   exp(x))                                          \
    ROW(log,   LIBMVEC,     finite,   1 / x)                                           \
    ROW(log1p, LIBMVEC,     finite,   1 / (1 + x))                                     \
    ROW(cbrt,  LIBMVEC,     vertical, 1 / (3 * square(y)))                             \
    ROW(erf,   LIBMVEC,     finite,   2 * std::numbers::inv_sqrtpi * exp(-square(x)))  \
    ROW(sqrt,  INSTRUCTION, vertical, 0.5 / y)                                         \
    ROW(floor, BY_LANE,     finite,   0)                                               \
    ROW(round, BY_LANE,     finite,   0)

// ROW(name, A, B, divisor) stands for y = name(a, b), with dy = (A da + B db) / divisor. Its values come from glibc's
// vector library.
//
// `times_or_zero(p, q)` is p·q, and is 0 where q is 0 even if p is infinite. So a⁰ is flat in a at a = 0, and 0ᵇ in b.
#define LOZENGE_BINARY_FUNCTIONS(ROW)                                                  \
    ROW(pow,   times_or_zero(pow(a, b - 1), b), times_or_zero(log(a), y), 1)           \
    ROW(atan2, b,                               -a,                       square(a) + square(b))
// clang-format on

// The symbol of a function in libmvec, by the x86-64 vector function ABI. The letter is "b" for SSE2, "d" for AVX2 and
// "e" for AVX-512, and `arguments` has a "v" for each argument.
#define LOZENGE_LIBMVEC_SYMBOL(letter, lanes, arguments, name) "_ZGV" letter "N" #lanes arguments "_" #name
