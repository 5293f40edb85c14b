#pragma once

#include <string>

#include "plugins/tools/typed_model.hpp"

namespace lozenge {

/// The member "damping" that gives a job the equation's own damping. Empty if it has none.
[[nodiscard]] std::string damping_member_of(const TypedModel& model);

/// A short job for the plugin `name`, which starts each unknown from a small hump.
[[nodiscard]] std::string example_job_of(const TypedModel& model, const std::string& name);

}  // namespace lozenge
