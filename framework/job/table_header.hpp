// The names in a table's header.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "job/table_lines.hpp"

namespace lozenge::input {

using ColumnNames = std::vector<std::string>;

/// One way to read a line as a header.
struct Header {
    TableLines at;
    char delimiter;
    ColumnNames names;
};

/// Every way to split this line into two or more names, one of which is `name`. Only the rows below can tell which is
/// right: "x  u @ t=0" has two names or four.
[[nodiscard]] std::vector<Header> header_readings(const TableLines& line, std::string_view name);

/// The columns of this name: as it is spelt, or else in another case, or else with a unit or arguments after it, as
/// in "u (m)", "u(x,0)" and "u (1) @ t=0". An expression such as "u(x)^2" is not u.
[[nodiscard]] std::vector<std::size_t> columns_named(const ColumnNames& names, std::string_view wanted);

}  // namespace lozenge::input
