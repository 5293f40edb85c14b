// Forward automatic differentiation along one field.
#pragma once

#include "lozenge/detail/number.hpp"

namespace lozenge::sdk {

/// value + slope·ε, with ε² = 0. `Dual<Dual<V>>` carries a second derivative.
///
/// `active` is false where the slope is zero by the form of the expression. In an inlined kernel it is known when
/// compiling, so those terms cost nothing. It also keeps 0·∞ out of a derivative along another field.
template <class V>
struct Dual : Arithmetic<Dual<V>> {
    using Mask = typename V::Mask;
    using Values = typename V::Values;

    V value;
    V slope;
    bool active = false;

    Dual() = default;
    LOZENGE_INLINE Dual(double constant) : value(constant) {}
    LOZENGE_INLINE explicit Dual(const Values& constants) : value(constants) {}
    LOZENGE_INLINE Dual(const V& its_value, const V& its_slope, bool is_active)
        : value(its_value), slope(its_slope), active(is_active) {}

    LOZENGE_INLINE static Dual variable(const V& at, bool is_active) { return {at, is_active ? 1.0 : 0.0, is_active}; }

    LOZENGE_INLINE friend Dual operator-(const Dual& a) { return Dual(-a.value, 0, false).plus(a, -a.slope); }
    LOZENGE_INLINE friend Dual operator+(const Dual& a, const Dual& b) {
        return Dual(a.value + b.value, a.slope, a.active).plus(b, b.slope);
    }
    LOZENGE_INLINE friend Dual operator-(const Dual& a, const Dual& b) {
        return Dual(a.value - b.value, a.slope, a.active).plus(b, -b.slope);
    }
    LOZENGE_INLINE friend Dual operator*(const Dual& a, const Dual& b) {
        return Dual(a.value * b.value, 0, false).plus(a, a.slope * b.value).plus(b, a.value * b.slope);
    }
    LOZENGE_INLINE friend Dual operator/(const Dual& a, const Dual& b) {
        const V quotient = a.value / b.value;
        const Dual numerator = Dual(quotient, a.slope, a.active).plus(b, -(quotient * b.slope));
        return Dual(quotient, 0, false).plus(numerator, numerator.slope / b.value);
    }

    LOZENGE_INLINE static Mask compare(const Dual& a, const Dual& b, bool or_equal) {
        return V::compare(a.value, b.value, or_equal);
    }

    LOZENGE_INLINE static Dual blend(const Mask& mask, const Dual& yes, const Dual& no) {
        return {V::blend(mask, yes.value, no.value), V::blend(mask, yes.slope, no.slope), yes.active || no.active};
    }

    template <class Rule>
    LOZENGE_INLINE static Dual apply(const Dual& x) {
        const V y = V::template apply<Rule>(x.value);
        if (!x.active) return {y, 0, false};
        return {y, Rule::slope(x.value, y) * x.slope, true};
    }

    template <class Rule>
    LOZENGE_INLINE static Dual apply(const Dual& a, const Dual& b) {
        Dual y(V::template apply<Rule>(a.value, b.value), 0, false);
        if (a.active) y = y.plus(a, Rule::first_slope(a.value, b.value, y.value) * a.slope);
        if (b.active) y = y.plus(b, Rule::second_slope(a.value, b.value, y.value) * b.slope);
        return y;
    }

    static Dual chain(const Dual& x, const auto& function, const auto&... derivatives) {
        const V y = V::chain(x.value, function, derivatives...);
        if (!x.active) return {y, 0, false};
        return {y, V::chain(x.value, derivatives...) * x.slope, true};
    }

    /// For a result whose path depended on the other lanes: what follows must not, or rounding could.
    LOZENGE_INLINE void activate() {
        active = true;
        if constexpr (requires { value.activate(); }) {
            value.activate();
            slope.activate();
        }
    }

private:
    /// Adds `term` to the slope, if it comes from an `operand` that is active.
    LOZENGE_INLINE Dual plus(const Dual& operand, const V& term) const {
        if (!operand.active) return *this;
        return {value, active ? slope + term : term, true};
    }
};

}  // namespace lozenge::sdk
