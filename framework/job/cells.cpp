#include "job/cells.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "job/strings.hpp"

namespace lozenge::input {
namespace {

/// The place just past the next of `marks`, or the end of the text.
std::size_t past_next(std::string_view text, std::string_view marks, std::size_t from) {
    const std::size_t at = text.find_first_of(marks, from);
    return at == std::string_view::npos ? text.size() : at + 1;
}

/// The first of `marks` from `from` on, or the end of the text.
std::size_t find_mark(std::string_view text, std::string_view marks, std::size_t from, bool skip_brackets) {
    for (; from < text.size() && marks.find(text[from]) == std::string_view::npos; ++from) {
        if (!skip_brackets || (text[from] != '(' && text[from] != '[')) continue;
        if (const std::size_t length = bracket_length(text.substr(from))) from += length - 1;
    }
    return from;
}

/// Where the cell at the start of `rest` ends. Delimiters do not count between quotes.
std::size_t cell_end(std::string_view rest, char delimiter, bool skip_brackets) {
    std::size_t from = std::min(rest.find_first_not_of(' '), rest.size());
    while (rest.substr(from).starts_with('"')) from = past_next(rest, "\"", from + 1);  // "" is a quote within quotes.
    if (delimiter != ' ') return find_mark(rest, {&delimiter, 1}, from, skip_brackets);
    const std::size_t end = find_mark(rest, " \t", from, skip_brackets);
    const std::size_t next = std::min(rest.find_first_not_of(" \t", end), rest.size());
    const std::string_view bracket = rest.substr(next, bracket_length(rest.substr(next)));
    const bool unit_follows = !bracket.empty() && !is_complex_number(bracket);
    return unit_follows ? find_mark(rest, " \t", next + bracket.size(), skip_brackets) : end;
}

std::string_view unquoted(std::string_view cell) {
    cell = trimmed(cell);
    const bool quoted = cell.size() >= 2 && cell.front() == cell.back() && (cell[0] == '"' || cell[0] == '\'');
    return quoted ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

/// The spelling that C++ reads.
std::string plain_number(std::string_view cell) {
    std::string text(cell);
    constexpr std::string_view minus = "−";
    for (std::size_t at = 0; (at = text.find(minus, at)) != std::string::npos;) text.replace(at, minus.size(), 1, '-');
    if (const std::size_t at = text.find("*^"); at != std::string::npos) text.replace(at, 2, 1, 'e');
    if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
    for (char& c : text) {
        if (c == ',') c = '.';
        if (c == 'D' || c == 'd') c = 'e';
    }
    // Fortran leaves the letter out of an exponent with three digits: 1.0-100.
    const std::size_t sign = text.find_last_of("+-");
    const bool ends_like_exponent = sign != std::string::npos && sign + 4 == text.size() && text.find('.') < sign;
    if (ends_like_exponent && text.find_first_of("eE") == std::string::npos) text.insert(sign, 1, 'e');
    return text;
}

std::optional<double> whole_text_as_number(std::string_view text) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error == std::errc::invalid_argument || end != text.data() + text.size()) return std::nullopt;
    if (error != std::errc::result_out_of_range) return value;
    const bool is_tiny = text.find("e-") != std::string_view::npos || text.find("E-") != std::string_view::npos;
    return is_tiny ? 0 : HUGE_VAL;
}

/// Whether the mark at `at` stands as it would in grouped thousands: "12,345", but not "0,345" or "12,34".
bool could_group_thousands(std::string_view number, std::size_t at) {
    constexpr std::string_view digits = "0123456789";
    const std::size_t first = number.find_first_of(digits);
    const std::string_view after = number.substr(at + 1);
    return first < at && at - first <= 3 && number[first] != '0' && after.size() == 3 &&
           after.find_first_not_of(digits) == std::string_view::npos;
}

void split_line(std::string_view line, char delimiter, bool skip_brackets, Cells& cells) {
    cells.clear();
    while (true) {
        if (delimiter == ' ') line = trimmed(line);
        const std::size_t end = cell_end(line, delimiter, skip_brackets);
        cells.push_back(unquoted(line.substr(0, end)));
        if (end == line.size()) return;
        line.remove_prefix(delimiter == ' ' ? end : end + 1);
    }
}

}  // namespace

void split_cells(std::string_view line, char delimiter, Cells& cells) { split_line(line, delimiter, false, cells); }
void split_names(std::string_view line, char delimiter, Cells& cells) { split_line(line, delimiter, true, cells); }

std::size_t bracket_length(std::string_view text) {
    constexpr std::size_t longest_bracket = 256;  // So that a long line of open brackets is not searched over and over.
    int depth = 0;
    for (std::size_t i = 0; i < std::min(text.size(), longest_bracket); ++i) {
        if (text[i] == '(' || text[i] == '[') ++depth;
        if (depth == 0) break;
        if ((text[i] == ')' || text[i] == ']') && --depth == 0) return i + 1;
    }
    return 0;
}

std::optional<double> cell_number(std::string_view cell) {
    constexpr std::size_t longest_number = 1100;  // Any double, written out in full.
    if (cell.size() > longest_number) return std::nullopt;
    if (const auto value = whole_text_as_number(cell)) return value;
    return whole_text_as_number(plain_number(cell));
}

std::optional<ComplexCell> complex_cell(std::string_view cell) {
    const auto of_parts = [](std::string_view real, std::string_view imaginary, double sign) {
        const std::optional<double> a = cell_number(trimmed(real));
        const std::optional<double> b = cell_number(trimmed(imaginary));
        return a && b ? std::optional(ComplexCell{*a, sign * *b, trimmed(real), trimmed(imaginary)}) : std::nullopt;
    };
    if (cell.size() > 2 && cell.starts_with('(') && cell.ends_with(')')) {
        cell = trimmed(cell.substr(1, cell.size() - 2));
        if (const std::size_t comma = cell.find(','); comma != std::string_view::npos) {
            if (const auto pair = of_parts(cell.substr(0, comma), cell.substr(comma + 1), 1)) return pair;
        }
    }
    constexpr std::size_t longest_cell = 2300;  // Two doubles, written out in full.
    for (const std::string_view unit : {"j", "i", "*I", "im"}) {
        if (!cell.ends_with(unit) || cell.size() > longest_cell) continue;
        const std::string_view parts = cell.substr(0, cell.size() - unit.size());
        // The last sign with a number on each side parts the two, so 1.5-100j is not Fortran's 1.5e-100 times j.
        for (std::size_t at = parts.size(); at-- > 1;) {
            for (const std::string_view sign : {"+", "-", "−"}) {
                if (!parts.substr(at).starts_with(sign)) continue;
                const auto sum = of_parts(parts.substr(0, at), parts.substr(at + sign.size()), sign == "+" ? 1 : -1);
                if (sum) return sum;
            }
        }
        if (const auto imaginary = of_parts("0", parts, 1)) return imaginary;
    }
    return std::nullopt;
}

bool DecimalMarks::admit(std::string_view number) {
    const std::size_t at = number.find_first_of(".,");
    if (at == std::string_view::npos) return true;
    could_group_ = could_group_ && could_group_thousands(number, at);
    example_ = number;
    if (mark_ == 0) mark_ = number[at];
    return mark_ == number[at];
}

std::optional<std::string_view> DecimalMarks::ambiguous(char delimiter) const {
    const char usual = delimiter == ';' ? ',' : '.';
    return could_group_ && mark_ != 0 && mark_ != usual ? std::optional(example_) : std::nullopt;
}

}  // namespace lozenge::input
