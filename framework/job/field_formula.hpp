// Formulas in a model's fields: the keys of a wall, and the job's derived fields and integrals.
#pragma once

#include <lozenge/formula.hpp>
#include <string>
#include <vector>

#include "job/values.hpp"

namespace lozenge::input {

/// The names in a text. There are none if it is no formula: parsing it will say why.
[[nodiscard]] std::vector<std::string> names_in_formula(const std::string& text);

/// The key of a wall's condition, in the first of `variables_of` the model: the fields and the derived fields. It may
/// name complex fields and slopes too. A constant hides any name but that of one of the model's own fields.
[[nodiscard]] formula::ComplexFormula parse_condition(const Entry& entry, const Values& values, const Problem& problem);

/// The entry's value, in all the `variables_of` the model. It may name complex fields, slopes and `definitions` too.
/// Refuses a name that is both a field and a constant.
[[nodiscard]] formula::ComplexFormula parse_in_fields(const Entry& entry, const Values& values, const Problem& problem,
                                                      const Definitions& definitions);

}  // namespace lozenge::input
