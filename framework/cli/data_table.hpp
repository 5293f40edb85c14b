// Rows of results, to be read by people, spreadsheets or programs.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "cli/console.hpp"

namespace lozenge::cli {

struct DataTable {
    struct Column {
        std::string key;                ///< In CSV and JSON, which hold every digit.
        std::string heading;            ///< In text. A column with none is left out there.
        const char* format = "{:.6g}";  ///< Of a number, in text.
    };
    /// A number that is not finite is a blank, or null.
    using Cell = std::variant<double, std::string>;

    std::vector<Column> columns;
    std::vector<std::vector<Cell>> rows;

    [[nodiscard]] std::string text() const;
    [[nodiscard]] std::string csv() const;
    /// A list of objects.
    [[nodiscard]] Json json() const;
};

[[nodiscard]] Option csv_option();
/// Whether --csv was given. Refuses it beside --json.
[[nodiscard]] bool wants_csv(const Arguments& arguments);

}  // namespace lozenge::cli
