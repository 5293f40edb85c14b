// model.equation and model.lagrangian: from the typed text, through its derivation, to a model.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "job/job.hpp"
#include "job/values.hpp"
#include "plugins/symbolic/record.hpp"

namespace lozenge::input {

/// The one of model.plugin, model.equation and model.lagrangian that the job has. Refuses keys that do not go with it.
[[nodiscard]] Entry defining_entry(const Entry& root);

/// The words of a typed equation that may be names. Any text will do, for it is not parsed.
[[nodiscard]] std::vector<std::string> names_in_equation(std::string_view text);

/// The form that holds at the job's constants. It lasts as long as the record.
[[nodiscard]] const Derivation& derivation_for(const Entry& root, const Values& values, DerivationRecord& record);

/// Gives the job its model, from the plugin `formula`, and the damping that the equation itself has.
void read_typed_model(const Entry& root, const Values& values, Job& job);

}  // namespace lozenge::input
