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

/// The same for a header, in which no delimiter counts between brackets: "x,u(x,0)" is two names.
void split_names(std::string_view line, char delimiter, Cells& cells);

/// The length of the "(...)" or "[...]" with which the text begins, or 0 if it begins with none that is closed.
[[nodiscard]] std::size_t bracket_length(std::string_view text);

/// Takes a decimal comma, a typeset minus, and the exponents of Fortran (1.0D-3, 1.0-100) and Mathematica (1.*^-3).
/// The result need not be finite.
[[nodiscard]] std::optional<double> cell_number(std::string_view cell);

struct ComplexCell {
    double real;
    double imaginary;
    std::string_view real_text;
    std::string_view imaginary_text;
};

/// The parts of a cell that is written like (1+2j), 1+2i, 1 + 2*I, 1 + 2im or (1,2). They need not be finite.
[[nodiscard]] std::optional<ComplexCell> complex_cell(std::string_view cell);

[[nodiscard]] inline bool is_complex_number(std::string_view cell) { return complex_cell(cell).has_value(); }

[[nodiscard]] inline bool is_numeric(std::string_view cell) { return cell_number(cell) || is_complex_number(cell); }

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
