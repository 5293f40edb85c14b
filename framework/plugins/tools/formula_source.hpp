#pragma once

#include <lozenge/formula.hpp>
#include <string>
#include <vector>

namespace lozenge {

/// A formula as an expression for the C++ layer, in which variable j is `names[j]`. It is written from the parsed
/// formula, so no text of the user's becomes code. Refuses a formula with a part that is not finite.
[[nodiscard]] std::string to_cpp(const formula::Formula& expression, const std::vector<std::string>& names);

}  // namespace lozenge
