#include "run/reports/data_table.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/error.hpp"

namespace lozenge {
namespace {

std::string cell_text(const DataTable::Cell& cell, const char* format) {
    if (const auto* const text = std::get_if<std::string>(&cell)) return *text;
    const double number = std::get<double>(cell);
    const std::string text = std::isfinite(number) ? fmt::format(fmt::runtime(format), number) : "";
    const bool is_negative_zero = text.starts_with('-') && text.find_first_not_of("-0.") == std::string::npos;
    return text.substr(is_negative_zero ? 1 : 0);
}

std::size_t characters_in(const std::string& text) {
    return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string DataTable::text() const {
    std::vector<std::string> lines(rows.size() + 1);
    for (std::size_t c = 0; c < columns.size(); ++c) {
        if (columns[c].heading.empty()) continue;
        std::vector<std::string> cells{columns[c].heading};
        for (const std::vector<Cell>& row : rows) cells.push_back(cell_text(row[c], columns[c].format));
        std::size_t width = 0;
        for (const std::string& cell : cells) width = std::max(width, characters_in(cell));
        for (std::size_t k = 0; k < lines.size(); ++k) {
            lines[k] += std::string(width + 2 - characters_in(cells[k]), ' ') + cells[k];
        }
    }
    std::string all;
    for (const std::string& line : lines) all += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    return all;
}

// Keys and texts are identifiers, so nothing needs quotes.
std::string DataTable::csv() const {
    std::string all;
    const auto ending = [&](std::size_t c) { return c + 1 < columns.size() ? "," : "\n"; };
    for (std::size_t c = 0; c < columns.size(); ++c) all += columns[c].key + ending(c);
    for (const std::vector<Cell>& row : rows) {
        for (std::size_t c = 0; c < columns.size(); ++c) all += cell_text(row[c], "{}") + ending(c);
    }
    return all;
}

Json DataTable::json() const {
    Json list = Json::array();
    for (const std::vector<Cell>& row : rows) {
        Json& object = list.emplace_back(Json::object());
        for (std::size_t c = 0; c < columns.size(); ++c) {
            const double* const number = std::get_if<double>(&row[c]);
            Json& value = object[columns[c].key];
            if (number == nullptr) {
                value = std::get<std::string>(row[c]);
            } else if (std::abs(*number) < 1e15 && *number == std::round(*number)) {
                value = static_cast<std::int64_t>(*number);
            } else {
                value = *number;
            }
        }
    }
    return list;
}

}  // namespace lozenge
