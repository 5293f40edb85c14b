// A model whose S is a formula that the host evaluates, because it calls what only the job knows.
#pragma once

#include <lozenge/formula.hpp>
#include <memory>
#include <vector>

#include "plugins/host/model.hpp"

namespace lozenge {

/// The fields, K and L are those of `form`. The variables of S are the fields, x, t, y, z and then the model's
/// parameters, which have their `typical` values where a batch carries none. It has no derived fields or invariants.
/// Only the fields that `form` calls nonlinear may be so.
[[nodiscard]] std::shared_ptr<const Model> formula_model(const Structure& form, const formula::Formula& S,
                                                         std::vector<double> typical);

}  // namespace lozenge
