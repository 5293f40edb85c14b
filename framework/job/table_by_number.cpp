// The layout of a table whose columns are chosen by number. Its first row of numbers sets the shape of the others.
#include <algorithm>
#include <functional>
#include <tuple>

#include "job/strings.hpp"
#include "job/table_layout.hpp"

namespace lozenge::input {
namespace {

/// The shape of a line that has a number in its first cell or in a chosen one. Of the delimiters, that which
/// leaves the fewest other cells is right: "0,5 1,5" is two numbers, and not 0, "5 1" and 5.
std::optional<RowShape> shape_of_row(std::string_view line, const TableLayout& layout) {
    Cells cells;
    std::optional<RowShape> best;
    std::tuple<bool, std::ptrdiff_t> least_faults;
    for (const char delimiter : delimiters) {
        RowShape{delimiter}.split(line, cells);
        while (!cells.empty() && cells.back().empty()) cells.pop_back();
        const auto has_number = [&](std::size_t k) { return k < cells.size() && is_numeric(cells[k]); };
        if (!has_number(0) && !has_number(layout.x) && !has_number(layout.wanted)) continue;
        const std::tuple faults(cells.size() < 2, std::count_if(cells.begin(), cells.end(), std::not_fn(is_numeric)));
        if (best && faults >= least_faults) continue;
        best = {delimiter, cells.size()};
        least_faults = faults;
    }
    return best;
}

/// Two tabs in a row may line up columns or enclose an empty cell, and no header tells which.
void refuse_doubtful_tabs(const TableLines& row, const RowShape& shape, const TableLayout& layout) {
    if (shape.delimiter != ' ') return;
    Cells cells;
    Cells by_tabs;
    split_cells(row.line(), '\t', by_tabs);
    shape.split(row.line(), cells);
    bool differ = false;
    for (const std::size_t k : {layout.x, layout.wanted}) {
        if (k >= by_tabs.size() || !is_numeric(by_tabs[k])) return;
        differ = differ || by_tabs[k].data() != cells[k].data();
    }
    if (!differ) return;
    row.reject(
        "its tabs could line up columns or enclose an empty cell, so the columns' numbers are ambiguous. "
        "Put one tab before each further cell, and a number in each.");
}

}  // namespace

TableLayout layout_by_number(TableLines lines, std::size_t x, std::size_t wanted) {
    TableLayout layout{.is_by_number = true, .x = x, .wanted = wanted};
    std::vector<Header> above;
    for (std::size_t count = 0; count < longest_preamble && lines.advance(); ++count) {
        const auto shape = lines.is_comment() ? std::nullopt : shape_of_row(lines.line(), layout);
        if (!shape) {
            for (Header& header : header_readings(lines, "x")) above.push_back(std::move(header));
            continue;
        }
        if (const std::size_t needed = std::max(x, wanted) + 1; shape->width < needed) {
            lines.reject("there is no column {}, but only {}: \"{}\". If this is a title, put # before it.", needed,
                         shape->width, abridged(lines.line()));
        }
        refuse_doubtful_tabs(lines, *shape, layout);
        Cells cells;
        shape->split(lines.line(), cells);
        layout.shape = *shape;
        layout.first_row = lines.number();
        layout.starts_with_number = is_numeric(cells[0]);
        for (const Header& header : above) {
            if (header.names.size() == shape->width) layout.header = header;
        }
        return layout;
    }
    refuse("{}: has no row of numbers within the limit of {} lines from the top. Check that it is the right file.",
           lines.file_name(), longest_preamble);
}

}  // namespace lozenge::input
