// The rows of a table, once its layout is known. No line that could hold data is passed over in silence.
#include <algorithm>
#include <cmath>
#include <utility>

#include "base/counted.hpp"
#include "base/error.hpp"
#include "job/complex_columns.hpp"
#include "job/samples.hpp"
#include "job/strings.hpp"
#include "job/table_layout.hpp"
#include "job/text_file.hpp"

namespace lozenge::input {
namespace {

constexpr std::size_t largest_table_in_megabytes = 1000;

class RowReader {
public:
    /// `of_complex_field` also holds where the request is for the whole of a column that is one part.
    RowReader(const TableLines& top, const SampleRequest& request, bool of_complex_field)
        : request_(request),
          of_complex_field_(of_complex_field),
          layout_(find_layout(top, request)),
          lines_(layout_.is_by_number ? top : layout_.header->at) {}

    Samples run() {
        samples_ = {.file = request_.file, .description = description(), .warnings = layout_.warnings};
        while (lines_.advance()) {
            const bool fits = layout_.shape.split(lines_.line(), cells_);
            if (lines_.is_comment() && !(fits && may_be_row())) {
                pass_comment();
            } else if (lines_.is_comment() || !passes_as_text(fits)) {
                if (!fits) reject_shape();
                read_row();
            }
        }
        if (const auto number = marks_.ambiguous(layout_.shape.delimiter)) {
            refuse(
                "{}: the mark in \"{}\" could be decimal, or group thousands. Leave out grouping, or write some number "
                "with a fourth decimal.",
                lines_.file_name(), *number);
        }
        if (layout_.is_by_number && samples_.x.size() < layout_.shape.width) {
            samples_.warnings.push_back(
                fmt::format("{}: has only {} rows, of {} cells each. If each row is a variable, transpose the table.",
                            lines_.file_name(), samples_.x.size(), layout_.shape.width));
        }
        samples_.description = describe_part(request_.part, samples_.description, has_complex_cell_);
        return std::move(samples_);
    }

private:
    [[nodiscard]] std::string description() const {
        const bool by_name = request_.column.number == 0;
        const std::string column = by_name ? layout_.header->names[layout_.wanted] : std::to_string(layout_.wanted + 1);
        const std::string place_of_x = by_name ? "" : fmt::format(", with x in column {}", layout_.x + 1);
        return fmt::format("column {} of {}{}", column, lines_.file_name(), place_of_x);
    }

    [[nodiscard]] bool is_readable(std::string_view cell) const {
        return of_complex_field_ ? is_numeric(cell) : cell_number(cell).has_value();
    }

    /// Whether a comment with the shape of a row could be one, whose first cell is a label such as #ff0000 or what a
    /// spreadsheet shows in place of a number: #WERT!, or ##### in a narrow column.
    [[nodiscard]] bool may_be_row() const {
        for (const std::size_t column : {layout_.x, layout_.wanted}) {
            if (!is_readable(cells_[column]) && !cells_[column].starts_with('#')) return false;
        }
        const std::string_view first = cells_[0];
        const bool between_spaces = layout_.shape.delimiter == ' ';
        const std::size_t marks = first.find_first_not_of("#%!");
        if (marks == std::string_view::npos) return first.size() > (between_spaces ? 2 : 1);
        if (marks != 1 || first[1] == ' ' || first[1] == '\t') return false;
        if (!layout_.starts_with_number) return true;
        // In a column of numbers, "#1.5" is a row that was struck out, and "#step 10" or "#T = 0" is a note.
        if (first[0] != '#' || is_readable(first.substr(1))) return false;
        const bool reads_as_note = lines_.line().find_first_of("=:") != std::string_view::npos ||
                                   std::any_of(first.begin(), first.end(), [](char c) { return c >= 'a' && c <= 'z'; });
        return !between_spaces || !reads_as_note || first.ends_with('!') || first.ends_with('?');
    }

    /// A comment among the rows may be the header of a second block. That matters only if rows follow it.
    void pass_comment() {
        last_comment_ = lines_;
        if (lines_.number() < layout_.first_row) return;
        if (as_later_header(lines_, layout_, request_) == LaterHeader::other_columns) other_header_ = lines_;
    }

    /// Whether a plain line is a title, a line of units, or the header over again.
    bool passes_as_text(bool fits) {
        if (lines_.number() < layout_.first_row) {
            return layout_.is_by_number || (!std::exchange(has_units_, true) && holds_units());
        }
        if (fits && is_readable(cells_[layout_.x])) return false;
        const LaterHeader later = as_later_header(lines_, layout_, request_);
        if (later == LaterHeader::other_columns) reject_second_header(lines_);
        return later == LaterHeader::same_columns;
    }

    /// One line of units or a rule may stand between the header and the numbers.
    [[nodiscard]] bool holds_units() const {
        const bool marked = layout_.shape.delimiter != ' ' || cells_[0].find_first_of("([-=") == 0;
        const bool has_number = std::ranges::any_of(cells_, [&](std::string_view cell) { return is_readable(cell); });
        return marked && !has_number && cells_.size() <= layout_.shape.width + 1;
    }

    void read_row() {
        if (other_header_) reject_second_header(*other_header_);
        const double x = number_in(layout_.x);
        const double value = request_.part == Part::whole ? number_in(layout_.wanted) : part_in(layout_.wanted);
        if (lines_.is_comment()) {
            lines_.reject(
                "this could be a comment, or a row whose first cell is \"{}\". Begin a comment with \"# \", or put the "
                "cell in quotes.",
                abridged(cells_[0]));
        }
        note_second_block(x);
        samples_.x.push_back(x);
        samples_.values.push_back(value);
        samples_.rows.push_back(lines_.number());
    }

    /// A block begins where x turns back after a blank line, a comment or a header.
    void note_second_block(double next) {
        const std::vector<double>& x = samples_.x;
        if (x.size() < 2 || !samples_.second_block.empty() || lines_.number() == samples_.rows.back() + 1) return;
        if (x[0] < x[1] ? next >= x.back() : next <= x.back()) return;
        samples_.second_block = fmt::format("row {}", lines_.number());
        if (last_comment_ && last_comment_->number() > samples_.rows.back()) {
            samples_.second_block += fmt::format(", below \"{}\"", abridged(last_comment_->line()));
        }
    }

    [[noreturn]] static void reject_second_header(const TableLines& at) {
        at.reject(
            "\"{}\" looks like the header of a second block, with other columns. Give the blocks the same columns, or "
            "keep one of them. If it is only a note, remove it.",
            abridged(at.line()));
    }

    void refuse_complex(std::string_view cell) const {
        if (!is_complex_number(cell)) return;
        lines_.reject("\"{}\" is a complex number, where a real one is needed. {}", abridged(cell),
                      of_complex_field_ ? "Check which columns are chosen."
                                        : "Give the table for a complex field, such as psi, or save x, the real part "
                                          "and the imaginary part as three columns of real numbers.");
    }

    [[noreturn]] void reject_shape() const {
        const std::string_view line = lines_.line();
        if (std::count(line.begin(), line.end(), '"') % 2 == 1) {
            lines_.reject("has a quote with no partner: \"{}\". Keep each cell on one line.", abridged(line));
        }
        if (const std::size_t open = line.find('('); open != std::string_view::npos) {
            const std::string_view bracket = line.substr(open, bracket_length(line.substr(open)));
            if (!of_complex_field_) refuse_complex(bracket);
            if (is_complex_number(bracket) && bracket.find(layout_.shape.delimiter) != std::string_view::npos) {
                reject_split_number();
            }
        }
        if (of_complex_field_) refuse_split_number();
        const RowShape& shape = layout_.shape;
        const bool has_value_for_label = shape.has_label && cells_.size() == shape.width;
        const std::size_t expected = has_value_for_label ? shape.width - 1 : shape.width;
        const std::string model = layout_.is_by_number
                                      ? fmt::format("row {}", layout_.first_row)
                                      : fmt::format("the header in row {}", layout_.header->at.number());
        const char* const surplus_mend =
            layout_.is_by_number ? "Give every row the same cells."
                                 : "Name every column, or choose both by number with \"column\" and \"x_column\". "
                                   "Separate cells by semicolons if numbers have decimal commas.";
        lines_.reject(
            "has {}, but {} has {}: \"{}\". {}", counted(std::ssize(cells_), "cell"), model, expected, abridged(line),
            cells_.size() < expected ? "A value is missing: fill the gap, or put # before the row." : surplus_mend);
    }

    [[noreturn]] void reject_split_number() const {
        lines_.reject(
            "a complex number seems to be split among cells: \"{}\". Write it like 1+2i, with no space or comma in it, "
            "or put it in quotes.",
            abridged(lines_.line()));
    }

    /// Between spaces "1 + 2i" and "1 +2i" would pass for a real number, and further columns.
    void refuse_split_number() const {
        for (std::size_t k = 1; layout_.shape.delimiter == ' ' && k < cells_.size(); ++k) {
            const std::optional<ComplexCell> number = complex_cell(cells_[k]);
            if (!number) continue;
            const bool follows_sign = cells_[k - 1] == "+" || cells_[k - 1].ends_with('-') || cells_[k - 1] == "−" ||
                                      cells_[k - 1].ends_with('+');
            const bool is_signed_term = number->imaginary_text.data() == cells_[k].data() &&
                                        cells_[k].find_first_of("+-") == 0 && k == layout_.wanted + 1;
            if (follows_sign || (is_signed_term && cell_number(cells_[k - 1]))) reject_split_number();
        }
    }

    /// Nothing for a real number.
    std::optional<ComplexCell> complex_in(std::size_t column) {
        if (cell_number(cells_[column])) return std::nullopt;
        const std::optional<ComplexCell> number = complex_cell(cells_[column]);
        if (!number) return std::nullopt;
        if (!std::isfinite(number->real) || !std::isfinite(number->imaginary)) {
            lines_.reject("{} is \"{}\", which is not finite. Mend it, or remove the row.", layout_.name_of(column),
                          abridged(cells_[column]));
        }
        admit_mark(number->real_text);
        admit_mark(number->imaginary_text);
        return number;
    }

    double part_in(std::size_t column) {
        refuse_split_number();
        const std::optional<ComplexCell> number = complex_in(column);
        has_complex_cell_ = has_complex_cell_ || number.has_value();
        const double real = number ? number->real : number_in(column);
        if (request_.part == Part::real) return real;
        return number ? number->imaginary : 0;
    }

    double number_in(std::size_t column) {
        // NumPy saves x as a complex number too, when it shares an array with a complex field.
        if (const auto number = of_complex_field_ ? complex_in(column) : std::nullopt;
            number && number->imaginary == 0) {
            return number->real;
        }
        const std::string_view cell = cells_[column];
        const std::optional<double> value = cell_number(cell);
        if (!value || !std::isfinite(*value)) {
            const std::string name = layout_.name_of(column);
            if (cell.empty()) lines_.reject("the value of {} is missing. Fill the gap, or remove the row.", name);
            refuse_complex(cell);
            lines_.reject("{} is \"{}\", which is not a finite number. Write it like -1500.5, or remove the row.{}",
                          name, abridged(cell),
                          lines_.is_comment() ? " If this is a comment, begin it with \"# \"." : "");
        }
        admit_mark(cell);
        return *value;
    }

    void admit_mark(std::string_view number) {
        if (marks_.admit(number)) return;
        lines_.reject("\"{}\" has another decimal mark than earlier numbers. Use one mark, and do not group thousands.",
                      abridged(number));
    }

    const SampleRequest& request_;
    const bool of_complex_field_;
    const TableLayout layout_;
    TableLines lines_;
    Cells cells_;
    DecimalMarks marks_;
    Samples samples_;
    bool has_units_ = false;
    bool has_complex_cell_ = false;
    std::optional<TableLines> last_comment_;
    std::optional<TableLines> other_header_;
};

/// Whether a line that could be the header has this name, and that of x unless x is chosen by number.
bool header_may_name(TableLines lines, const std::string& name, const Column& x) {
    for (std::size_t count = 0; count < longest_preamble && lines.advance(); ++count) {
        for (const Header& header : header_readings(lines, name)) {
            if (x.number > 0 || !columns_named(header.names, x.name).empty()) return true;
        }
    }
    return false;
}

}  // namespace

Samples read_table(const SampleRequest& request) {
    const std::string name = request.file.string();
    const std::string text = read_text(request.file, largest_table_in_megabytes);
    if (!TableLines(name, text).advance()) refuse("{}: is empty. Check that it is the right file.", name);
    const TableLines top(name, text);
    const std::optional<SampleRequest> in_pair =
        request_in_pair(request, [&](const std::string& column) { return header_may_name(top, column, request.x()); });
    Samples samples = RowReader(top, in_pair ? *in_pair : request, request.part != Part::whole).run();
    if (request.time) refuse("{}: is a table, which has no frames. Remove the key \"time\".", name);
    return samples;
}

}  // namespace lozenge::input
