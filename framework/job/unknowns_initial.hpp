// Initial data for the unknowns of the equation on paper, and the steps from those to the model's fields.
#pragma once

#include "job/sections.hpp"

namespace lozenge::input {

/// For a model whose `Notation` has unknowns. Sets the initial fields that the data and the steps give, and the jumps
/// of the potentials among them.
void read_unknowns(const Entry& root, const Values& values, DataCache& data, Job& job);

}  // namespace lozenge::input
