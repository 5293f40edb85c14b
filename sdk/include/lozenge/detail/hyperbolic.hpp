// tanh and sech from one exponential and one division. The slope of each needs the other, and the compiler computes
// what they share once. With d = exp(−|x|), which cannot overflow, and r = 2 / (1 + d²),
//
//     sech x = d r,    tanh|x| = r − 1.
//
// Near 0 the last form cancels, so there tanh x = sinh x · sech x, with the Taylor series of sinh.
#pragma once

#include "lozenge/detail/lanes.hpp"

namespace lozenge::sdk {

template <int N>
class Hyperbolic {
    using V = Lanes<N>;

public:
    LOZENGE_INLINE explicit Hyperbolic(const V& x) : x_(x), d_(exp(with_sign_bit(x, -0.0))), r_(2 / (1 + d_ * d_)) {}

    [[nodiscard]] LOZENGE_INLINE V sech() const { return d_ * r_; }

    /// For |x| < ½ the first term left out, x¹⁵/15!, is below 2⁻⁵⁴ x. Beyond that, r − 1 loses under two bits.
    [[nodiscard]] LOZENGE_INLINE V tanh() const {
        const V x2 = x_ * x_;
        V series = 1.0 / 6227020800;  // The divisors are 13!, 11!, ..., 3!.
        series = series * x2 + 1.0 / 39916800;
        series = series * x2 + 1.0 / 362880;
        series = series * x2 + 1.0 / 5040;
        series = series * x2 + 1.0 / 120;
        series = series * x2 + 1.0 / 6;
        const V sinh = x_ * (series * x2 + 1);
        return V::blend((x2 < 0.25).mask, sinh * sech(), with_sign_bit(r_ - 1, x_));
    }

private:
    /// `value`, made negative wherever `sign` is.
    LOZENGE_INLINE static V with_sign_bit(V value, const V& sign) {
        using Bits = typename V::Bits;
        value.v = (typename V::Reals)((Bits)value.v | ((Bits)sign.v & (Bits)V(-0.0).v));
        return value;
    }

    V x_;
    V d_;
    V r_;
};

}  // namespace lozenge::sdk
