// What the schemes share in checking walls. Each counts the conditions, and then runs the linearised problem from rough
// data to see whether the walls amplify short waves.
//
// The counts and the trials themselves differ. A diamond on a wall is a square system of its own, so each wall needs
// just half of the fields that no hidden constraint binds, and is tried alone, at the job's Courant number. Boxes solve
// the whole row, and take equations such as KdV's, which needs more conditions on one side. So they count the modes
// that decay away from each wall, and try both walls together.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "plugins/host/model.hpp"
#include "problem/mesh.hpp"

namespace lozenge {

/// A trial's cells are this share of the job's: so fine that the terms without derivatives play no part. A mass would
/// hide a singular system, and the PDE's own growth would pass for instability. A power of two scales them exactly.
inline constexpr double wall_trial_refinement = 0x1p-10;

/// The job's key for that wall.
[[nodiscard]] std::string wall_key(Side side);

/// For a model with a complex unknown, a space and the sentence that says how its conditions are counted.
[[nodiscard]] std::string counting_rule(const Structure& structure);

/// Refuses `given` conditions in place of `needed`. The sentence `needs` says what the model takes.
[[noreturn]] void refuse_condition_count(std::string_view key, std::ptrdiff_t given, std::ptrdiff_t needed,
                                         std::string_view needs);

/// Refuses conditions that failed their trial. `fault` and `mend` are sentences.
[[noreturn]] void refuse_failed_walls(std::string_view key, std::string_view fault, std::string_view mend);

}  // namespace lozenge
