// Where a table's rows begin, how they split into cells, and which two cells are wanted.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "job/cells.hpp"
#include "job/samples.hpp"
#include "job/table_header.hpp"

namespace lozenge::input {

/// The header must come within this many lines, not counting blank ones.
inline constexpr std::size_t longest_preamble = 1000;

struct RowShape {
    char delimiter = ',';
    std::size_t width = 0;
    bool has_label = false;  ///< The first cell names the row, and the header has no name for it.

    /// Whether the line has `width` cells, and nothing in any further cell. `cells` receives them either way.
    bool split(std::string_view line, Cells& cells) const;
};

struct TableLayout {
    /// Its names are in step with a row's cells. If both columns are chosen by number it has no say, and may be absent.
    std::optional<Header> header;
    bool is_by_number = false;
    RowShape shape;
    std::size_t first_row = 0;        ///< The line on which the numbers begin, or 0 if no line fits the header.
    bool starts_with_number = false;  ///< Whether the first cell of that line is a number.
    std::size_t x = 0;                ///< Counted from 0.
    std::size_t wanted = 0;           ///< Likewise.
    std::vector<std::string> warnings;

    /// For messages: the column's name, or else "column 2".
    [[nodiscard]] std::string name_of(std::size_t column) const;
};

/// `top` stands before the first line. Refuses a table in which the columns are missing or in doubt.
[[nodiscard]] TableLayout find_layout(const TableLines& top, const SampleRequest& request);

/// The same when no header is consulted. `x` and `wanted` are counted from 0.
[[nodiscard]] TableLayout layout_by_number(TableLines lines, std::size_t x, std::size_t wanted);

enum class LaterHeader { none, same_columns, other_columns };

/// Whether a line among the rows could head the rows below it, and if so whether the two columns stay where they are.
[[nodiscard]] LaterHeader as_later_header(const TableLines& line, const TableLayout& layout,
                                          const SampleRequest& request);

}  // namespace lozenge::input
