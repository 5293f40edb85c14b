#pragma once

#include <string>

#include "plugins/tools/typed_model.hpp"

namespace lozenge {

/// The equation on one line, which also says so if the plugin leaves its damping to the job.
[[nodiscard]] std::string label_of(const TypedModel& model);

/// The whole source of the plugin `name`.
[[nodiscard]] std::string source_of(const TypedModel& model, const std::string& name);

}  // namespace lozenge
