// Finds out what S depends on, by evaluating it on numbers that record the form of an expression.
#pragma once

#include <array>
#include <optional>

#include "lozenge/abi.h"
#include "lozenge/detail/number.hpp"

namespace lozenge::sdk {

/// A sum of terms, of which only the degrees and the fields are kept. It may name too many fields, but never too few.
struct Trace : Arithmetic<Trace> {
    struct Mask;
    static constexpr int higher = 3;  ///< The degree that stands for cubic and above, and for what is no polynomial.

    std::optional<double> known;                                   ///< Its value, if that is the same at every point.
    std::array<std::optional<LozengeFieldSet>, higher + 1> terms;  ///< By degree, the fields in such terms, if any.
    std::optional<LozengeFieldSet> touched;  ///< The fields in the terms that hold the marked quantity, if any.

    Trace(double value = 0) : known(value) {
        if (value != 0) terms[0] = 0;
    }

    static Trace field(int index) {
        Trace z;
        z.known.reset();
        z.terms[1] = LozengeFieldSet{1} << index;
        return z;
    }

    /// Something that varies from point to point, and is no field.
    static Trace coefficient(bool marked) {
        Trace c(1);
        c.known.reset();
        if (marked) c.touched = 0;
        return c;
    }

    friend Trace operator-(Trace a) { return a.known ? Trace(-*a.known) : a; }
    friend Trace operator-(const Trace& a, const Trace& b) { return a + -b; }
    friend Trace operator/(const Trace& a, const Trace& b) {
        return a.known && b.known ? Trace(*a.known / *b.known) : a * function_of(b);
    }

    friend Trace operator+(Trace a, const Trace& b) {
        if (a.known && b.known) return *a.known + *b.known;
        a.known.reset();
        for (int degree = 0; degree <= higher; ++degree) include(a.terms[degree], b.terms[degree], 0);
        include(a.touched, b.touched, 0);
        return a;
    }

    friend Trace operator*(const Trace& a, const Trace& b) {
        if (a.known && b.known) return *a.known * *b.known;
        Trace product;
        if (a.known == 0 || b.known == 0) return product;
        product.known.reset();
        for (int i = 0; i <= higher; ++i) {
            for (int j = 0; j <= higher; ++j) {
                if (b.terms[j]) include(product.terms[i + j < higher ? i + j : higher], a.terms[i], *b.terms[j]);
            }
        }
        include(product.touched, a.touched, b.fields());
        include(product.touched, b.touched, a.fields());
        return product;
    }

    static Mask compare(const Trace& a, const Trace& b, bool or_equal);
    static Trace blend(const Mask& mask, const Trace& yes, const Trace& no);

    template <class Rule>
    static Trace apply(const auto&... x) {
        return (x.known && ...) ? Trace(Rule::scalar(*x.known...)) : function_of((function_of(x) * ...));
    }

    static Trace chain(const Trace& x, const auto& function, const auto&... /*derivatives*/) {
        return x.known ? Trace(function(*x.known)) : function_of(x);
    }

private:
    [[nodiscard]] LozengeFieldSet fields() const {
        return terms[1].value_or(0) | terms[2].value_or(0) | terms[higher].value_or(0);
    }

    /// Any function of x at all.
    static Trace function_of(const Trace& x) {
        Trace y = coefficient(false);
        if (x.fields() != 0) y.terms[higher] = x.fields();
        include(y.touched, x.touched, x.fields());
        return y;
    }

    static void include(std::optional<LozengeFieldSet>& sum, std::optional<LozengeFieldSet> terms,
                        LozengeFieldSet factor) {
        if (terms) sum = sum.value_or(0) | *terms | factor;
    }
};

/// A comparison, as a number that is 1 or 0.
struct Trace::Mask {
    Trace indicator;

    friend Mask operator&(const Mask& a, const Mask& b) { return {a.indicator * b.indicator}; }
    friend Mask operator!(const Mask& a) { return {1 - a.indicator}; }
    [[nodiscard]] bool may_hold() const { return indicator.known != 0; }
};

inline Trace::Mask Trace::compare(const Trace& a, const Trace& b, bool or_equal) {
    if (!a.known || !b.known) return {function_of(a + b)};
    return {(or_equal ? *a.known <= *b.known : *a.known < *b.known) ? 1 : 0};
}

inline Trace Trace::blend(const Mask& mask, const Trace& yes, const Trace& no) {
    if (mask.indicator.known) return mask.may_hold() ? yes : no;
    return mask.indicator * yes + mask.indicator * no;
}

}  // namespace lozenge::sdk
