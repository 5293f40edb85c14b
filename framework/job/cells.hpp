// The cells of one line of a table.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace lozenge::input {

/// In the order in which they are tried. A space stands for any run of spaces and tabs.
inline constexpr std::string_view delimiters = ";,|\t ";

using Cells = std::vector<std::string_view>;

/// The cells lose their quotes and the blanks around them. Between spaces, a unit in brackets stays with its name.
void split_cells(std::string_view line, char delimiter, Cells& cells);

/// Takes a decimal comma, Fortran's exponents (1.0D-3, 1.0-100) and a typeset minus. The result need not be finite.
[[nodiscard]] std::optional<double> cell_number(std::string_view cell);

/// Watches the points and commas in a table's numbers, since "1,234" can be read in two ways.
class DecimalMarks {
public:
    /// False if this number has another mark than those before it. The text must outlive this object.
    [[nodiscard]] bool admit(std::string_view number);
    /// One of the numbers, if each could be grouped thousands and the mark is not the usual one with this delimiter.
    [[nodiscard]] std::optional<std::string_view> ambiguous(char delimiter) const;

private:
    char mark_ = 0;
    bool could_group_ = true;
    std::string_view example_;
};

}  // namespace lozenge::input
