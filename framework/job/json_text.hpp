#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <string>

namespace lozenge::input {

using JobJson = nlohmann::ordered_json;

/// The line on which each key, such as "mesh.cells", stands.
using KeyLines = std::map<std::string, int>;

/// Parses JSON with comments. Refuses broken syntax, repeated keys and texts past the limits on size and nesting, with
/// a message that begins with `origin` and the line.
[[nodiscard]] JobJson parse_json(const std::string& text, const std::string& origin, KeyLines& lines);

[[nodiscard]] inline std::string member_key(const std::string& parent, const std::string& name) {
    return parent.empty() ? name : parent + "." + name;
}

[[nodiscard]] inline std::string item_key(const std::string& parent, std::size_t index) {
    return parent + "[" + std::to_string(index) + "]";
}

}  // namespace lozenge::input
