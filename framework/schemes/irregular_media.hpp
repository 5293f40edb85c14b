// What a medium that is not smooth means for each scheme, in words.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "problem/irregularities.hpp"

namespace lozenge {

/// Why diamonds cannot keep their accuracy where boxes can, as a clause.
[[nodiscard]] std::optional<std::string> diamonds_trouble(const Problem& problem, const Irregularities& found);

/// Refuses a medium that is not finite on a wall, where the diamonds have stages.
void require_finite_on_walls(const Problem& problem, const Irregularities& found);

/// For the jumps that the scheme's cells and steps do not meet. With no `box_step` the scheme is one of diamonds.
[[nodiscard]] std::vector<std::string> jump_warnings(const Problem& problem, const Irregularities& found,
                                                     std::optional<double> box_step);

/// Whether a jump in time falls between two steps of the box scheme.
[[nodiscard]] bool ends_a_step(const Problem& problem, const Jump& jump, double step);

}  // namespace lozenge
