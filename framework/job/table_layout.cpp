// A line may be the header if it names x and has a name for each cell of the first row of numbers. It may be a comment,
// as NumPy writes it, and so a title or a note can look just like it. Two such lines that disagree are refused.
#include "job/table_layout.hpp"

#include <algorithm>
#include <lozenge/spelling.hpp>
#include <tuple>

#include "job/complex_columns.hpp"
#include "job/strings.hpp"

namespace lozenge::input {
namespace {

constexpr std::string_view by_number_mend =
    R"(choose the columns by number, counting from 1, with the keys "column" and "x_column")";

/// The name by which a header is known: that of x, unless only the other column is chosen by name.
std::string telling_name(const SampleRequest& request) {
    if (request.x().number == 0) return request.x().name;
    return request.column.number == 0 ? request.column.name : "x";
}

std::vector<std::size_t> places_of(const ColumnNames& names, const Column& column) {
    if (column.number == 0) return columns_named(names, column.name);
    return column.number <= names.size() ? std::vector{column.number - 1} : std::vector<std::size_t>{};
}

bool place_columns_alike(const ColumnNames& a, const ColumnNames& b, const SampleRequest& request) {
    return places_of(a, request.x()) == places_of(b, request.x()) &&
           places_of(a, request.column) == places_of(b, request.column);
}

/// Words between spaces may be a sentence, but not so names between the very commas or tabs that the rows have.
bool shares_delimiter(const Header& header, const RowShape& shape) {
    return header.delimiter == shape.delimiter && shape.delimiter != ' ';
}

/// A header that is one name short may lack the first or the last. R marks row labels by quoting them and not the
/// numbers, and pandas by leaving room for them before the header. `number` is a cell of `row`.
bool marks_row_labels(const Header& header, std::string_view row, std::string_view number) {
    const bool number_is_quoted = row.substr(0, number.data() - row.data()).ends_with('"');
    return row.starts_with('"') ? !number_is_quoted : header.at.line().starts_with(' ') && !row.starts_with(' ');
}

class LayoutFinder {
public:
    LayoutFinder(const TableLines& top, const SampleRequest& request)
        : top_(top), request_(request), telling_name_(telling_name(request)) {}

    TableLayout run() {
        const bool both_by_number = request_.column.number > 0 && request_.x().number > 0;
        std::optional<TableLayout> layout = both_by_number ? std::nullopt : from_header();
        const bool x_may_be_first = request_.column.number > 0 && !request_.x_column;
        if (!layout && (both_by_number || x_may_be_first)) {
            layout = layout_by_number(top_, both_by_number ? request_.x().number - 1 : 0, request_.column.number - 1);
        }
        if (!layout) {
            const std::string limit = fmt::format(" within the limit of {} lines from the top", longest_preamble);
            refuse("{}: no header names a column {}{}. Put a line such as \"x,u\" above the numbers, or {}.",
                   top_.file_name(), abridged(telling_name_), reached_limit_ ? limit : "", by_number_mend);
        }
        if (request_.column.number > 0 && layout->wanted == layout->x) {
            refuse(R"({}: column {} holds x. Columns are counted from 1, and the key "x_column" says which is x.)",
                   top_.file_name(), request_.column.number);
        }
        return *layout;
    }

private:
    using Readings = std::vector<Header>;

    [[nodiscard]] bool has_wanted(const TableLayout& layout) const {
        return !places_of(layout.header->names, request_.column).empty();
    }

    /// The layout, if `row` is a row of numbers under this header. Its delimiter may differ from the header's.
    std::optional<TableLayout> fit(const Header& header, const TableLines& row, bool has_label) {
        const std::size_t label = has_label ? 1 : 0;
        const std::size_t telling = columns_named(header.names, telling_name_).front() + label;
        for (const char delimiter : header.delimiter + std::string(has_label ? "" : delimiters)) {
            const RowShape shape{delimiter, header.names.size() + label, has_label};
            if (!shape.split(row.line(), cells_) || !is_numeric(cells_[telling])) continue;
            if (delimiter != header.delimiter && !std::all_of(cells_.begin(), cells_.end(), is_numeric)) continue;
            if (has_label && !marks_row_labels(header, row.line(), cells_[telling])) continue;
            TableLayout layout{header, false, shape, row.number(), is_numeric(cells_[0])};
            if (has_label) layout.header->names.emplace(layout.header->names.begin());
            return layout;
        }
        return std::nullopt;
    }

    /// Of the readings of one line that fit the row, the first that has the wanted column, or else the first.
    std::optional<TableLayout> best_fit(const Readings& readings, const TableLines& row) {
        std::optional<TableLayout> best;
        for (const bool has_label : {false, true}) {
            for (const Header& header : readings) {
                std::optional<TableLayout> layout = fit(header, row, has_label);
                if (layout && has_wanted(*layout)) return layout;
                if (!best) best = std::move(layout);
            }
            if (best) break;
        }
        return best;
    }

    /// Nothing if no line has the telling name.
    std::optional<TableLayout> from_header() {
        std::vector<Readings> candidates;  // The last plain line that has the name, and such comments below it.
        TableLines lines = top_;
        for (std::size_t count = 0; count < longest_preamble && lines.advance(); ++count) {
            std::vector<TableLayout> fitting;
            for (std::size_t k = 0; !lines.is_comment() && k < candidates.size(); ++k) {
                if (auto layout = best_fit(candidates[k], lines)) fitting.push_back(std::move(*layout));
            }
            if (!fitting.empty()) return with_columns(choose(fitting));
            Readings readings = header_readings(lines, telling_name_);
            if (readings.empty()) continue;
            if (!lines.is_comment()) candidates.clear();
            candidates.push_back(std::move(readings));
        }
        reached_limit_ = lines.advance();
        if (candidates.empty()) return std::nullopt;
        // No row fits any of them, and reading the rows under the likeliest will say why.
        const Header& header = (candidates.front()[0].at.is_comment() ? candidates.back() : candidates.front())[0];
        return with_columns({header, false, {header.delimiter, header.names.size()}});
    }

    /// Of the lines that fit the first row, the likeliest header is the one that has the wanted column, then the one
    /// with the rows' own delimiter, then a plain line, and then the lowest. It is taken only if no rival disputes it.
    [[nodiscard]] TableLayout choose(const std::vector<TableLayout>& fitting) const {
        const auto is_sure = [](const TableLayout& layout) { return shares_delimiter(*layout.header, layout.shape); };
        const auto standing = [&](const TableLayout& layout) {
            const TableLines& at = layout.header->at;
            return std::tuple(has_wanted(layout), is_sure(layout), !at.is_comment(), at.number());
        };
        TableLayout chosen = *std::max_element(fitting.begin(), fitting.end(),
                                               [&](auto& a, auto& b) { return standing(a) < standing(b); });
        if (!has_wanted(chosen)) return chosen;
        const TableLines& at = chosen.header->at;
        for (const TableLayout& other : fitting) {
            if (is_sure(chosen) && !is_sure(other)) continue;
            if (place_columns_alike(chosen.header->names, other.header->names, request_)) continue;
            if (!has_wanted(other) && !at.is_comment()) continue;  // A note below a plain header.
            const TableLines& rival = other.header->at;
            const bool is_above = rival.number() < at.number();
            if (has_wanted(other) || !is_above || is_sure(other) != is_sure(chosen)) {
                const TableLines& lower = is_above ? at : rival;
                lower.reject(
                    "either this or row {} could be the header, so the columns are ambiguous. Remove one, or {}.",
                    std::min(at.number(), rival.number()), by_number_mend);
            }
            chosen.warnings.push_back(
                fmt::format("{}: row {} was taken for the header, but row {} also names x and fits the numbers. Remove "
                            "the one that is not the header.",
                            at.file_name(), at.number(), rival.number()));
        }
        return chosen;
    }

    [[nodiscard]] TableLayout with_columns(TableLayout layout) const {
        layout.x = only_place(*layout.header, request_.x());
        layout.wanted = only_place(*layout.header, request_.column);
        return layout;
    }

    [[nodiscard]] std::size_t only_place(const Header& header, const Column& column) const {
        const std::vector<std::size_t> found = places_of(header.names, column);
        if (found.size() == 1) return found[0];
        if (column.number > 0)
            header.at.reject("there is no column {}, but only {}.", column.number, header.names.size());
        if (found.size() > 1) {
            header.at.reject(R"({} columns are named {}, the first two being "{}" and "{}". Give a whole name, or {}.)",
                             found.size(), abridged(column.name), abridged(header.names[found[0]]),
                             abridged(header.names[found[1]]), by_number_mend);
        }
        const std::vector<std::size_t> x = places_of(header.names, request_.x());
        std::vector<std::string> known;
        for (std::size_t k = 0; k < header.names.size(); ++k) {
            if (!header.names[k].empty() && x != std::vector{k}) known.push_back(abridged(header.names[k]));
        }
        const bool is_complex = request_.part != Part::whole && &column == &request_.column;
        header.at.reject(R"(there is no column "{}". {} {})", abridged(column.name),
                         is_complex ? pair_mend : R"(Name one with the key "column".)", suggest(column.name, known));
    }

    const TableLines& top_;
    const SampleRequest& request_;
    std::string telling_name_;
    Cells cells_;
    bool reached_limit_ = false;
};

}  // namespace

bool RowShape::split(std::string_view line, Cells& cells) const {
    const auto fits = [&] {
        return cells.size() >= width && std::all_of(cells.begin() + static_cast<std::ptrdiff_t>(width), cells.end(),
                                                    [](std::string_view cell) { return cell.empty(); });
    };
    const std::string_view row = line.substr(0, std::min(line.find(" # "), line.find("\t# ")));
    split_cells(row, delimiter, cells);
    if (delimiter == '\t' && width > 0 && !fits()) split_cells(row, ' ', cells);  // Tabs that line up columns.
    if (!has_label || row.starts_with('"')) return fits();
    // A label without quotes is a count or a word. Any other number there is a value whose name is missing.
    return fits() && (cells[0].find_first_not_of("0123456789") == std::string_view::npos || !cell_number(cells[0]));
}

std::string TableLayout::name_of(std::size_t column) const {
    const bool has_name = !is_by_number && !header->names[column].empty();
    return has_name ? abridged(header->names[column]) : fmt::format("column {}", column + 1);
}

TableLayout find_layout(const TableLines& top, const SampleRequest& request) {
    return LayoutFinder(top, request).run();
}

LaterHeader as_later_header(const TableLines& line, const TableLayout& layout, const SampleRequest& request) {
    const bool is_sure = layout.header && shares_delimiter(*layout.header, layout.shape);
    LaterHeader verdict = LaterHeader::none;
    for (Header& later : header_readings(line, telling_name(request))) {
        if (layout.shape.has_label) later.names.emplace(later.names.begin());
        if (later.names.size() != layout.shape.width || (is_sure && !shares_delimiter(later, layout.shape))) continue;
        // A number says nothing of what a column holds, so then only the same names will do.
        const bool by_name = request.column.number == 0 && request.x().number == 0;
        if (layout.header && (by_name ? place_columns_alike(later.names, layout.header->names, request)
                                      : later.names == layout.header->names)) {
            return LaterHeader::same_columns;
        }
        verdict = LaterHeader::other_columns;
    }
    return verdict;
}

}  // namespace lozenge::input
