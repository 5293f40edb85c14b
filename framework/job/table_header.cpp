#include "job/table_header.hpp"

#include <algorithm>

#include "job/cells.hpp"
#include "job/strings.hpp"

namespace lozenge::input {
namespace {

/// The name without what follows it, if that is only brackets and then perhaps COMSOL's "@ t=0".
std::string_view bare_name(std::string_view name) {
    const std::size_t end = std::min(name.find_first_of("([@"), name.size());
    std::string_view rest = name.substr(end);
    while (const std::size_t length = bracket_length(rest)) rest = trimmed(rest.substr(length));
    return rest.empty() || rest.starts_with('@') ? trimmed(name.substr(0, end)) : name;
}

/// What follows a label such as "columns:", or nothing if the text begins with none.
std::string_view after_label(std::string_view text) {
    const std::size_t end = text.find_first_of(":;,|\t\"([");
    return end != std::string_view::npos && text[end] == ':' ? text.substr(end + 1) : "";
}

/// Names that hold single spaces, and have wider gaps between them.
Cells split_at_wide_gaps(std::string_view text) {
    Cells cells;
    for (text = trimmed(text); !text.empty();) {
        const std::size_t end = std::min(text.find("  "), text.size());
        cells.push_back(text.substr(0, end));
        text = trimmed(text.substr(end));
    }
    return cells;
}

/// Within quotes, a quote is written twice.
ColumnNames as_names(const Cells& cells) {
    ColumnNames names(cells.begin(), cells.end());
    while (!names.empty() && names.back().empty()) names.pop_back();
    for (std::string& name : names) {
        for (std::size_t at = 0; (at = name.find("\"\"", at)) != std::string::npos; ++at) name.erase(at, 1);
    }
    return names;
}

}  // namespace

std::vector<Header> header_readings(const TableLines& line, std::string_view name) {
    std::vector<Header> readings;
    const auto consider = [&](char delimiter, const Cells& cells) {
        ColumnNames names = as_names(cells);
        const bool is_equation = delimiter == ' ' && std::find(names.begin(), names.end(), "=") != names.end();
        if (names.size() < 2 || is_equation || columns_named(names, name).empty()) return;
        if (readings.empty() || readings.back().names != names) readings.push_back({line, delimiter, std::move(names)});
    };
    std::string_view whole = line.line();
    if (line.is_comment()) whole.remove_prefix(std::min(whole.find_first_not_of("#%!/ \t"), whole.size()));
    Cells cells;
    for (const std::string_view text : {after_label(whole), whole}) {
        for (const char delimiter : delimiters) {
            split_names(text, delimiter, cells);
            consider(delimiter, cells);
            split_cells(text, delimiter, cells);
            consider(delimiter, cells);
        }
        consider(' ', split_at_wide_gaps(text));
    }
    return readings;
}

std::vector<std::size_t> columns_named(const ColumnNames& names, std::string_view wanted) {
    std::vector<std::size_t> found;
    for (const bool bare : {false, true}) {
        for (const bool any_case : {false, true}) {
            for (std::size_t k = 0; k < names.size(); ++k) {
                const std::string_view name = bare ? bare_name(names[k]) : names[k];
                if (any_case ? same_letters(name, wanted) : name == wanted) found.push_back(k);
            }
            if (!found.empty()) return found;
        }
    }
    return found;
}

}  // namespace lozenge::input
