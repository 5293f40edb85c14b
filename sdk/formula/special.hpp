// The special functions as nodes of a graph.
#pragma once

#include <span>
#include <string_view>

#include "graph.hpp"

namespace lozenge::formula {

struct SpecialForm {
    std::string_view name;
    std::size_t argument_count;
    std::string_view arguments;  ///< For messages: "(n, x)".
};

/// Those that a formula may call. `noise` is among them, though the scope supplies it.
[[nodiscard]] std::span<const SpecialForm> special_forms();

/// Any of them but `noise`. Throws `Error`, with the bare cause, if an order or a degree is not one that it has.
[[nodiscard]] Id make_special(Builder& builder, std::string_view name, Id first, Id second);

}  // namespace lozenge::formula
