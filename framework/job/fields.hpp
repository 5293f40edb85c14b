// A model's fields, as a job names them.
#pragma once

#include <string>
#include <vector>

#include "job/entry.hpp"
#include "plugins/host/model.hpp"

namespace lozenge::input {

/// The index of the field that names this member. Refuses one that is not among `fields`.
[[nodiscard]] int field_index(const Entry& member, const std::vector<std::string>& fields);
/// The fields, then the derived fields.
[[nodiscard]] std::vector<std::string> all_field_names(const Structure& structure);

}  // namespace lozenge::input
