// One real function of the initial data: from a formula, a file or a caller.
#pragma once

#include <optional>
#include <vector>

#include "job/fields.hpp"
#include "job/sections.hpp"

namespace lozenge::input {

struct InitialFunction {
    SpaceTimeFunction function;
    std::optional<formula::Formula> formula{};  ///< In space and time, if it has one.
};

/// The members of "initial", among which a caller's data take the place of the job's.
[[nodiscard]] std::vector<FieldEntry> initial_entries(const Entry& section, const std::vector<NamedField>& known,
                                                      const DataCache& data);

/// On a periodic axis the data rise by the jump of `given.field`, if that is one of the model's own fields.
[[nodiscard]] InitialFunction read_initial_entry(const FieldEntry& given, const Values& values, DataCache& data,
                                                 Job& job);

}  // namespace lozenge::input
