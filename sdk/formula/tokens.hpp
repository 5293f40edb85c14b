#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace lozenge::formula {

struct Token {
    enum class Kind { number, name, symbol, end };
    Kind kind = Kind::end;
    std::string_view text;  ///< In its plain spelling: "^" for "**", "-" for "−".
    std::size_t offset = 0;
    double value = 0;
};

/// The last token is the end.
[[nodiscard]] std::vector<Token> tokenise(std::string_view text);

/// Throws the `Error` "<cause> at character 5 of "<text>". <mend>".
[[noreturn]] void reject(std::string_view text, std::size_t offset, const std::string& cause, const std::string& mend);

/// A token between quotes, cut short if it is long.
[[nodiscard]] std::string in_quotes(std::string_view token);

}  // namespace lozenge::formula
