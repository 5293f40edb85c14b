// What the numbers that S is evaluated on have in common: `Lanes`, `Dual` and `Trace`.
//
// Each has + − × ÷, a `Mask` made by `compare` and used by `blend`, `apply` for a function with a rule in
// functions.hpp, and `chain` for one that the author brings.
#pragma once

#include <concepts>
#include <type_traits>

// GCC's `flatten` inlines a whole kernel. Clang's goes one level deep, so there each function must ask for it:
// LOZENGE_INLINE for itself, and LOZENGE_INLINE_CALLS for the author's functions that it calls, too.
#if defined(__clang__)
#define LOZENGE_INLINE [[gnu::always_inline]] inline
#define LOZENGE_INLINE_CALLS [[gnu::always_inline, gnu::flatten]] inline
#else
#define LOZENGE_INLINE inline
#define LOZENGE_INLINE_CALLS inline
#endif

// With AddressSanitizer the temporaries stay in memory, and a flattened kernel would be slow to compile.
#if defined(__SANITIZE_ADDRESS__)
#define LOZENGE_FLATTEN
#else
#define LOZENGE_FLATTEN gnu::flatten
#endif

namespace lozenge::sdk {

/// The result of a comparison. It may differ from point to point, so it is for `select`, and not for `if`.
template <class T>
struct Condition {
    typename T::Mask mask;

    LOZENGE_INLINE friend Condition operator!(const Condition& a) { return {!a.mask}; }
    LOZENGE_INLINE friend Condition operator&&(const Condition& a, const Condition& b) { return {a.mask & b.mask}; }
    LOZENGE_INLINE friend Condition operator||(const Condition& a, const Condition& b) { return !(!a && !b); }
};

struct pow_rule;
struct atan2_rule;

/// The operations with two arguments. As friends, they take a plain number for either.
template <class T>
struct Arithmetic {
    LOZENGE_INLINE friend T operator+(const T& a) { return a; }
    LOZENGE_INLINE friend T& operator+=(T& a, const T& b) { return a = a + b; }
    LOZENGE_INLINE friend T& operator-=(T& a, const T& b) { return a = a - b; }
    LOZENGE_INLINE friend T& operator*=(T& a, const T& b) { return a = a * b; }
    LOZENGE_INLINE friend T& operator/=(T& a, const T& b) { return a = a / b; }

    LOZENGE_INLINE friend auto operator<(const T& a, const T& b) { return Condition<T>{T::compare(a, b, false)}; }
    LOZENGE_INLINE friend auto operator<=(const T& a, const T& b) { return Condition<T>{T::compare(a, b, true)}; }
    LOZENGE_INLINE friend auto operator>(const T& a, const T& b) { return b < a; }
    LOZENGE_INLINE friend auto operator>=(const T& a, const T& b) { return b <= a; }
    LOZENGE_INLINE friend auto operator==(const T& a, const T& b) { return a <= b && b <= a; }
    LOZENGE_INLINE friend auto operator!=(const T& a, const T& b) { return !(a <= b && b <= a); }

    LOZENGE_INLINE friend T min(const T& a, const T& b) { return T::blend((b < a).mask, b, a); }
    LOZENGE_INLINE friend T max(const T& a, const T& b) { return T::blend((a < b).mask, b, a); }
    LOZENGE_INLINE friend T atan2(const T& y, const T& x) { return T::template apply<atan2_rule>(y, x); }
    LOZENGE_INLINE friend T pow(const T& x, const T& y) { return T::template apply<pow_rule>(x, y); }

    /// A small whole power is a product: quicker, and known to be a polynomial.
    LOZENGE_INLINE friend T pow(const T& x, double exponent) {
        const double size = exponent < 0 ? -exponent : exponent;
        if (!(size < 16) || size != static_cast<int>(size)) return pow(x, T(exponent));
        const int bits = static_cast<int>(size);
        const T x2 = x * x;
        const T x4 = x2 * x2;
        T product = (bits & 1) != 0 ? x : T(1);
        if ((bits & 2) != 0) product *= x2;
        if ((bits & 4) != 0) product *= x4;
        if ((bits & 8) != 0) product *= x4 * x4;
        return exponent < 0 ? 1 / product : product;
    }
};

template <class T>
concept Number = std::derived_from<T, Arithmetic<T>>;

}  // namespace lozenge::sdk
