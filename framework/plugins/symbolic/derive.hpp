// Finds the form of a typed equation: in the cache on disk, or else by SymPy in a child process.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "base/python.hpp"
#include "plugins/symbolic/derivation.hpp"

namespace lozenge {

/// A derivation, or why there is none.
struct DerivationReply {
    std::optional<Derivation> derivation{};
    std::string refusal{};
    std::optional<std::size_t> equation{};       ///< The one at fault.
    std::vector<std::string> values_may_help{};  ///< Constants for some of whose values there may be a form.
};

/// The package's answer as JSON, for `read_reply`. Refuses only if no Python has SymPy. Thread-safe.
[[nodiscard]] std::string answer_to(const DerivationRequest& request, const PythonCaller& caller = {});
[[nodiscard]] DerivationReply read_reply(const std::string& answer);

/// For an equation outside a job. Refuses one that has no form, and names it by its number if there are several.
[[nodiscard]] Derivation derive(const DerivationRequest& request, const PythonCaller& caller = {});

}  // namespace lozenge
