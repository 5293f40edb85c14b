// The options by which a command takes a typed equation.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "plugins/symbolic/derivation.hpp"

namespace lozenge::cli {

[[nodiscard]] Option lagrangian_option();
[[nodiscard]] Option complex_option();
[[nodiscard]] Option dimensions_option();

/// From the equations, which may be none, and the three options.
[[nodiscard]] DerivationRequest request_of(const std::vector<std::string>& equations, const Arguments& arguments);

}  // namespace lozenge::cli
