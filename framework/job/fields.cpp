#include "job/fields.hpp"

#include <algorithm>
#include <lozenge/spelling.hpp>

namespace lozenge::input {

int field_index(const Entry& member, const std::vector<std::string>& fields) {
    const auto found = std::find(fields.begin(), fields.end(), member.name());
    if (found == fields.end()) member.reject("unknown field \"{}\". {}", member.name(), suggest(member.name(), fields));
    return static_cast<int>(found - fields.begin());
}

std::vector<std::string> all_field_names(const Structure& structure) {
    std::vector<std::string> names = structure.fields;
    names.insert(names.end(), structure.derived_fields.begin(), structure.derived_fields.end());
    return names;
}

}  // namespace lozenge::input
