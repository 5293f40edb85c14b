// Formulas, names and text as C++ source for the SDK's layer.
#pragma once

#include <lozenge/formula.hpp>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace lozenge {

struct CppVariable {
    std::string identifier;
    bool is_plain = false;  ///< A double, and not a T.
};

/// A formula as an expression for the C++ layer, in which variable j is `variables[j]`. It is written from the parsed
/// formula, so no text of the user's becomes code. Refuses a formula with a part that is not finite.
[[nodiscard]] std::string to_cpp(const formula::Formula& expression, const std::vector<CppVariable>& variables);

/// A string literal that holds `text`, whatever that is.
[[nodiscard]] std::string cpp_literal(std::string_view text);

/// `text` on one line and with no backslash, so that it can neither end nor prolong a comment.
[[nodiscard]] std::string one_line(std::string_view text);

/// Gives out the identifiers of one model.
class CppIdentifiers {
public:
    /// The name of a formula, with "_" after it as far as C++, the SDK or an earlier identifier has that name.
    [[nodiscard]] std::string claim(std::string_view name);

private:
    std::set<std::string> taken_;
};

}  // namespace lozenge
