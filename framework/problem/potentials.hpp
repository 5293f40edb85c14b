// Fields that enter the PDE only through their derivatives, such as Maxwell's A and KdV's phi.
#pragma once

#include <optional>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge {

/// A field on which ∇S does not depend, and whose slope the PDE gives: field_x = slope · ∇S(z).
struct Potential {
    int field = 0;
    Vector slope;
    FieldSet sources = 0;  ///< The fields on which that slope depends.
    /// Set for a gauge: adding any f(t) to the field and f′(t) · flux to z takes solutions to solutions.
    std::optional<Vector> flux;
};

/// With their slopes along that axis.
[[nodiscard]] std::vector<Potential> find_potentials(const Problem& problem, int axis = 0);

/// The row c with ∂field/∂x_axis = c · z, if the PDE makes that slope a fixed combination of the fields, as in u_x = w.
[[nodiscard]] std::optional<Vector> slope_as_fields(const Problem& problem, int field, int axis);

/// Those among them that are gauges.
[[nodiscard]] std::vector<Potential> find_gauges(const Problem& problem);

/// Whether the condition involves the potential or its flux.
[[nodiscard]] bool fixes_gauge(const WallCondition& condition, const Potential& gauge);

}  // namespace lozenge
