// What is wrong with diamonds or their step, in words. Each message has the job's key, the cause and the mend.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "schemes/diamond/stability/stability.hpp"

namespace lozenge {

/// The default step, as a share of the stable limit.
inline constexpr double share_of_limit = 0.7;

/// Empty for the verdict `stable`. `step_key` is the key of the job that set the step.
[[nodiscard]] std::string objection_to(const Survey& survey, const Stability::Finding& found, double step,
                                       const std::string& step_key);

/// For diamonds that will be inaccurate, even if they are stable.
[[nodiscard]] std::vector<std::string> diamond_warnings(const Survey& survey, const Stability::Finding& found,
                                                        const Discretisation& settings);

/// A jump in x or a pole that diamonds cannot avoid, as a clause.
[[nodiscard]] std::optional<std::string> diamonds_trouble(const Survey& survey);

/// Refuses a medium that is not finite on a wall, where the diamonds have stages.
void require_finite_on_walls(const Survey& survey);

}  // namespace lozenge
