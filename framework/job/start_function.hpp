// The functions of space between the initial data and a model's fields, and what can be done with them.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "job/values.hpp"

namespace lozenge::input {

using Orders = std::array<int, max_axes>;

struct StartFunction {
    SpaceTimeFunction function;
    std::optional<formula::Formula> formula{};  ///< In space and time, if it has one. Its derivatives are then exact.
    std::optional<Entry> origin{};              ///< The datum from which it comes, for messages.
    /// If it is known to be a derivative of another, that one and the orders. −1 along x stands for an integral.
    std::shared_ptr<const StartFunction> root{};
    Orders orders{};
};

using StartFunctions = std::map<std::string, StartFunction>;

/// Refuses, in the place of `section`, a text that is no formula in the `known` functions, space, time and constants.
[[nodiscard]] StartFunction composed(const Entry& section, const std::string& text, const StartFunctions& known,
                                     const Values& values, const Problem& problem);

/// Where there is no formula, or its derivative overflows, this is that of the polynomial through nearby values.
[[nodiscard]] StartFunction differentiated(const StartFunction& source, Orders orders, const Problem& problem);

}  // namespace lozenge::input
