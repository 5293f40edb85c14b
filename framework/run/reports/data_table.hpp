// Rows of results, to be read by people, spreadsheets or programs.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <variant>
#include <vector>

namespace lozenge {

using Json = nlohmann::ordered_json;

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

}  // namespace lozenge
