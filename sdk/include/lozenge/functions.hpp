// The functions that S may use. Call them unqualified: `sin(u)`, and not `std::sin(u)`.
// `pow`, `atan2`, `min`, `max` and the comparisons are in detail/number.hpp.
#pragma once

#include <cmath>
#include <concepts>
#include <numbers>

#include "lozenge/detail/lanes.hpp"

namespace lozenge::sdk {

using std::numbers::pi;

// A function y = name(x), its vector forms, and dy/dx.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define LOZENGE_FUNCTION(name, FORM, derivative)                                                  \
    struct name##_rule {                                                                          \
        static double scalar(double x) { return std::name(x); }                                   \
        LOZENGE_VECTOR_FORMS(FORM, name)                                                          \
        template <class T>                                                                        \
        LOZENGE_INLINE static T slope([[maybe_unused]] const T& x, [[maybe_unused]] const T& y) { \
            return derivative;                                                                    \
        }                                                                                         \
    };                                                                                            \
    template <Number T>                                                                           \
    LOZENGE_INLINE T name(const T& x) {                                                           \
        return T::template apply<name##_rule>(x);                                                 \
    }
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
LOZENGE_FUNCTION(sin,   LOZENGE_LIBMVEC_1,   cos(x))
LOZENGE_FUNCTION(cos,   LOZENGE_LIBMVEC_1,   -sin(x))
LOZENGE_FUNCTION(tan,   LOZENGE_LIBMVEC_1,   1 + y * y)
LOZENGE_FUNCTION(asin,  LOZENGE_LIBMVEC_1,   1 / sqrt((1 - x) * (1 + x)))
LOZENGE_FUNCTION(acos,  LOZENGE_LIBMVEC_1,   -1 / sqrt((1 - x) * (1 + x)))
LOZENGE_FUNCTION(atan,  LOZENGE_LIBMVEC_1,   1 / (1 + x * x))
LOZENGE_FUNCTION(sinh,  LOZENGE_LIBMVEC_1,   cosh(x))
LOZENGE_FUNCTION(cosh,  LOZENGE_LIBMVEC_1,   sinh(x))
LOZENGE_FUNCTION(tanh,  LOZENGE_LIBMVEC_1,   (1 - y) * (1 + y))
LOZENGE_FUNCTION(asinh, LOZENGE_LIBMVEC_1,   1 / sqrt(1 + x * x))
LOZENGE_FUNCTION(acosh, LOZENGE_LIBMVEC_1,   1 / sqrt((x - 1) * (x + 1)))
LOZENGE_FUNCTION(atanh, LOZENGE_LIBMVEC_1,   1 / ((1 - x) * (1 + x)))
LOZENGE_FUNCTION(exp,   LOZENGE_LIBMVEC_1,   y)
LOZENGE_FUNCTION(expm1, LOZENGE_LIBMVEC_1,   exp(x))
LOZENGE_FUNCTION(log,   LOZENGE_LIBMVEC_1,   1 / x)
LOZENGE_FUNCTION(log1p, LOZENGE_LIBMVEC_1,   1 / (1 + x))
LOZENGE_FUNCTION(cbrt,  LOZENGE_LIBMVEC_1,   1 / (3 * y * y))
LOZENGE_FUNCTION(erf,   LOZENGE_LIBMVEC_1,   2 * std::numbers::inv_sqrtpi * exp(-x * x))
LOZENGE_FUNCTION(sqrt,  LOZENGE_INSTRUCTION, 0.5 / y)
LOZENGE_FUNCTION(floor, LOZENGE_BY_LANE,     0)
LOZENGE_FUNCTION(round, LOZENGE_BY_LANE,     0)
// clang-format on

struct PowRule {
    static double scalar(double x, double p) { return std::pow(x, p); }
    LOZENGE_VECTOR_FORMS(LOZENGE_LIBMVEC_2, pow)
    // x⁰ has the slope 0 even at x = 0.
    template <class T>
    LOZENGE_INLINE static T first_slope(const T& x, const T& p, const T& /*power*/) {
        return p * pow(x, T::blend((p == T(0)).mask, p, p - 1));
    }
    template <class T>
    LOZENGE_INLINE static T second_slope(const T& x, const T& /*p*/, const T& power) {
        return power * log(x);
    }
};

struct Atan2Rule {
    static double scalar(double y, double x) { return std::atan2(y, x); }
    LOZENGE_VECTOR_FORMS(LOZENGE_LIBMVEC_2, atan2)
    template <class T>
    LOZENGE_INLINE static T first_slope(const T& y, const T& x, const T& /*angle*/) {
        return x / (x * x + y * y);
    }
    template <class T>
    LOZENGE_INLINE static T second_slope(const T& y, const T& x, const T& /*angle*/) {
        return -y / (x * x + y * y);
    }
};

/// `yes` at the points where the condition holds, and `no` at the others. A NaN on the side not taken does no harm.
/// Either side may be a lambda, which is called only where some point needs it.
template <Number T, class Yes, class No>
LOZENGE_INLINE T select(const Condition<T>& condition, const Yes& yes, const No& no) {
    const auto evaluate = []<class Side>(const Side& side, const Condition<T>& needed) -> T {
        if constexpr (std::invocable<Side>) {
            T result = needed.mask.may_hold() ? T(side()) : T(0);
            if constexpr (requires { result.activate(); }) result.activate();
            return result;
        } else {
            return side;
        }
    };
    return T::blend(condition.mask, evaluate(yes, condition), evaluate(no, !condition));
}

template <Number T>
LOZENGE_INLINE T abs(const T& x) {
    return select(x < 0, -x, x);
}

template <Number T>
LOZENGE_INLINE T sign(const T& x) {
    return select(x < 0, -1, select(x > 0, 1, 0));
}

/// In a form that, like its derivatives, does not overflow.
template <Number T>
LOZENGE_INLINE T sech(const T& x) {
    const T decay = exp(-abs(x));
    return 2 * decay / (1 + decay * decay);
}

template <Number T>
LOZENGE_INLINE T square(const T& x) {
    return x * x;
}

/// Any other function, given as three functions from double to double: itself and its first two derivatives.
template <Number T>
T special(const T& x, const auto& function, const auto& first_derivative, const auto& second_derivative) {
    return T::chain(x, function, first_derivative, second_derivative);
}

}  // namespace lozenge::sdk
