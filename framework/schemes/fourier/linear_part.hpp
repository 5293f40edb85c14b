// F(z) = H₀ z̃ + Σ_a L_a ∂ramp/∂x_a + g(z), where z = ramp + z̃. Then each mode of z̃ obeys
//
//     K ẑ_t + D ẑ = ĝ,    D = i Σ_a k_a L_a − H₀.
//
// H₀ has constant coefficients, and is treated exactly. The remainder g involves as few fields as may be.
#pragma once

#include <vector>

#include "problem/forcing.hpp"
#include "problem/moving_ramps.hpp"
#include "schemes/fourier/basis.hpp"

namespace lozenge::fourier {

struct LinearPart {
    /// Where the medium varies, H₀ can match it only in one place.
    enum class Medium {
        midway,   ///< Half-way between its extremes, which makes g least steep, for an iteration.
        at_data,  ///< Where the data are, which makes g least there, for a splitting.
    };

    /// A medium within a constraint is taken over the `duration` of the run, and any other at the start.
    LinearPart(const Forcing& forcing, const Basis& basis, Medium medium, double duration = 0);

    Matrix frozen;  ///< H₀ without the constant damping.
    Matrix H0;
    Ramp ramp;
    std::vector<MovingRamp> moving;  ///< What each has beyond `ramp` is in the mean of its slope.
    /// g = `Forcing::evaluate` of the fields that it reads, − frozen · those fields, + this.
    Ramp bias;
    std::vector<int> reads;   ///< The fields on which g depends.
    std::vector<int> writes;  ///< Its components that are not 0.
};

[[nodiscard]] std::vector<int> fields_in(FieldSet set, int count);

}  // namespace lozenge::fourier
