// The functions that S may use. Call them unqualified: `sin(u)`, and not `std::sin(u)`.
// Most are rows of detail/function_table.hpp. `pow`, `atan2`, `min`, `max` and the comparisons are in
// detail/number.hpp.
#pragma once

#include <cmath>
#include <concepts>
#include <numbers>

#include "lozenge/detail/dual.hpp"
#include "lozenge/detail/function_table.hpp"
#include "lozenge/detail/hyperbolic.hpp"
#include "lozenge/detail/lanes.hpp"
#include "lozenge/detail/sine.hpp"

namespace lozenge::sdk {

using std::numbers::pi;

/// p·q, but 0 where q is 0, even if p is not finite.
template <int N>
LOZENGE_INLINE Lanes<N> times_or_zero(const Lanes<N>& p, const Lanes<N>& q) {
    return Lanes<N>::blend((q == 0).mask, 0, p * q);
}

/// The same with a slope, by the product rule: the product may be 0 where its slope is not.
template <class V>
LOZENGE_INLINE Dual<V> times_or_zero(const Dual<V>& p, const Dual<V>& q) {
    const V slope = times_or_zero(p.slope, q.value) + times_or_zero(p.value, q.slope);
    return {times_or_zero(p.value, q.value), slope, p.active || q.active};
}

// Each row of the tables becomes a rule, which `apply` takes: the function on a double and on vectors, and its slopes.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define LOZENGE_VALUES(name, FORM)                          \
    static double scalar(double x) { return std::name(x); } \
    LOZENGE_VECTOR_FORMS(FORM, name)
#define LOZENGE_VALUES_LIBMVEC(name) LOZENGE_VALUES(name, LOZENGE_LIBMVEC_1)
#define LOZENGE_VALUES_SINE(name) LOZENGE_VALUES(name, LOZENGE_SINE_FORM)
#define LOZENGE_VALUES_INSTRUCTION(name) LOZENGE_VALUES(name, LOZENGE_INSTRUCTION)
#define LOZENGE_VALUES_BY_LANE(name) LOZENGE_VALUES(name, LOZENGE_BY_LANE)
#define LOZENGE_VALUES_PAIRED(name)                    \
    template <int N = 2>                               \
    static double scalar(double x) {                   \
        return Hyperbolic<N>(x).name().v[0];           \
    }                                                  \
    template <int N>                                   \
    LOZENGE_INLINE static void in_place(Lanes<N>& x) { \
        x = Hyperbolic<N>(x).name();                   \
    }

#define LOZENGE_UNARY_RULE(name, form, tangent, derivative)                                       \
    struct name##_rule {                                                                          \
        LOZENGE_VALUES_##form(name) template <class T>                                            \
        LOZENGE_INLINE static T slope([[maybe_unused]] const T& x, [[maybe_unused]] const T& y) { \
            return derivative;                                                                    \
        }                                                                                         \
    };                                                                                            \
    template <Number T>                                                                           \
    LOZENGE_INLINE T name(const T& x) {                                                           \
        return T::template apply<name##_rule>(x);                                                 \
    }

#define LOZENGE_BINARY_RULE(name, along_a, along_b, divisor)                                                         \
    struct name##_rule {                                                                                             \
        static double scalar(double a, double b) { return std::name(a, b); }                                         \
        LOZENGE_VECTOR_FORMS(LOZENGE_LIBMVEC_2, name)                                                                \
        template <class T>                                                                                           \
        LOZENGE_INLINE static T first_slope(const T& a, const T& b, [[maybe_unused]] const T& y) {                   \
            return (along_a) / (divisor);                                                                            \
        }                                                                                                            \
        template <class T>                                                                                           \
        LOZENGE_INLINE static T second_slope(const T& a, [[maybe_unused]] const T& b, [[maybe_unused]] const T& y) { \
            return (along_b) / (divisor);                                                                            \
        }                                                                                                            \
    };
// NOLINTEND(bugprone-macro-parentheses)

LOZENGE_UNARY_FUNCTIONS(LOZENGE_UNARY_RULE)
LOZENGE_BINARY_FUNCTIONS(LOZENGE_BINARY_RULE)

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
