// Fields that obey an equation like Poisson's, V_xx = source, with a source that only the fields that evolve give.
#pragma once

#include <vector>

#include "problem/problem.hpp"

namespace lozenge {

/// The field's row of the PDE is Σ_a L_a ∂z/∂x_a = F_field, and on its left side are only fields that do not evolve.
/// Unless a wall holds the field, the row has no solution if F has a mean, and otherwise leaves a constant free.
struct PoissonField {
    int field = 0;
    int axis = 0;  ///< The first along which the row has a derivative ...
    int flux = 0;  ///< ... and the field that it differentiates.
};

[[nodiscard]] std::vector<PoissonField> find_poisson_fields(const Problem& problem);

}  // namespace lozenge
