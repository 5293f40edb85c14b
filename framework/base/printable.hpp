#pragma once

#include <string>
#include <string_view>

namespace lozenge {

/// `text` with every control character but newline and tab, and every byte that is not UTF-8, as \xNN.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace lozenge
