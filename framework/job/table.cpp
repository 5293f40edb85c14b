// The rows of a table, once its layout is known. No line that could hold data is passed over in silence.
#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "job/samples.hpp"
#include "job/strings.hpp"
#include "job/table_layout.hpp"
#include "job/text_file.hpp"

namespace lozenge::input {
namespace {

constexpr std::size_t largest_table_in_megabytes = 1000;

class RowReader {
public:
    RowReader(const TableLines& top, const SampleRequest& request)
        : request_(request),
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
        return std::move(samples_);
    }

private:
    [[nodiscard]] std::string description() const {
        const bool by_name = request_.column.number == 0;
        const std::string column = by_name ? layout_.header->names[layout_.wanted] : std::to_string(layout_.wanted + 1);
        const std::string place_of_x = by_name ? "" : fmt::format(", with x in column {}", layout_.x + 1);
        return fmt::format("column {} of {}{}", column, lines_.file_name(), place_of_x);
    }

    /// Whether a comment with the shape of a row could be one, whose first cell is a label such as #ff0000 or what a
    /// spreadsheet shows in place of a number: #WERT!, or ##### in a narrow column.
    [[nodiscard]] bool may_be_row() const {
        for (const std::size_t column : {layout_.x, layout_.wanted}) {
            if (!cell_number(cells_[column]) && !cells_[column].starts_with('#')) return false;
        }
        const std::string_view first = cells_[0];
        const bool between_spaces = layout_.shape.delimiter == ' ';
        const std::size_t marks = first.find_first_not_of("#%!");
        if (marks == std::string_view::npos) return first.size() > (between_spaces ? 2 : 1);
        if (marks != 1 || first[1] == ' ' || first[1] == '\t') return false;
        if (!layout_.starts_with_number) return true;
        // In a column of numbers, "#1.5" is a row that was struck out, and "#step 10" or "#T = 0" is a note.
        if (first[0] != '#' || cell_number(first.substr(1))) return false;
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
        if (fits && cell_number(cells_[layout_.x])) return false;
        const LaterHeader later = as_later_header(lines_, layout_, request_);
        if (later == LaterHeader::other_columns) reject_second_header(lines_);
        return later == LaterHeader::same_columns;
    }

    /// One line of units or a rule may stand between the header and the numbers.
    [[nodiscard]] bool holds_units() const {
        const bool marked = layout_.shape.delimiter != ' ' || cells_[0].find_first_of("([-=") == 0;
        const bool has_number = std::any_of(cells_.begin(), cells_.end(), cell_number);
        return marked && !has_number && cells_.size() <= layout_.shape.width + 1;
    }

    void read_row() {
        if (other_header_) reject_second_header(*other_header_);
        const double x = number_in(layout_.x);
        const double value = number_in(layout_.wanted);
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
        lines_.reject(
            "\"{}\" is a complex number, and fields are real. Save x, the real part and the imaginary part as three "
            "columns of real numbers.",
            abridged(cell));
    }

    [[noreturn]] void reject_shape() const {
        const std::string_view line = lines_.line();
        if (std::count(line.begin(), line.end(), '"') % 2 == 1) {
            lines_.reject("has a quote with no partner: \"{}\". Keep each cell on one line.", abridged(line));
        }
        if (const std::size_t open = line.find('('); open != std::string_view::npos) {
            refuse_complex(line.substr(open, bracket_length(line.substr(open))));
        }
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
            "has {} cell{}, but {} has {}: \"{}\". {}", cells_.size(), cells_.size() == 1 ? "" : "s", model, expected,
            abridged(line),
            cells_.size() < expected ? "A value is missing: fill the gap, or put # before the row." : surplus_mend);
    }

    double number_in(std::size_t column) {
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
        if (!marks_.admit(cell)) {
            lines_.reject(
                "\"{}\" has another decimal mark than earlier numbers. Use one mark, and do not group thousands.",
                abridged(cell));
        }
        return *value;
    }

    const SampleRequest& request_;
    const TableLayout layout_;
    TableLines lines_;
    Cells cells_;
    DecimalMarks marks_;
    Samples samples_;
    bool has_units_ = false;
    std::optional<TableLines> last_comment_;
    std::optional<TableLines> other_header_;
};

}  // namespace

Samples read_table(const SampleRequest& request) {
    const std::string name = request.file.string();
    const std::string text = read_text(request.file, largest_table_in_megabytes);
    if (!TableLines(name, text).advance()) refuse("{}: is empty. Check that it is the right file.", name);
    Samples samples = RowReader(TableLines(name, text), request).run();
    if (request.time) refuse("{}: is a table, which has no frames. Remove the key \"time\".", name);
    return samples;
}

}  // namespace lozenge::input
