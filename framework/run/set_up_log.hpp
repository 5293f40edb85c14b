// A job's model, scheme and settings in words, for logs and reports.
#pragma once

#include <string>
#include <vector>

#include "job/job.hpp"
#include "run/context.hpp"
#include "schemes/scheme.hpp"

namespace lozenge {

/// The cells or points on each axis.
[[nodiscard]] std::vector<std::int64_t> mesh_counts(const Problem& problem);
/// "cells 200, stages 4", or "points 64 × 48, stepper gauss, stages 4".
[[nodiscard]] std::string describe_method(const Job& job, const MethodChoice& method);

/// The equation, or the plugin with its version.
[[nodiscard]] std::string model_in_log(const Job& job);

/// "--set mesh.cells=200 --set time.step=0.1", ready to be pasted into a shell.
[[nodiscard]] std::string as_set_options(const std::vector<std::string>& settings);

/// Tells the log which scheme the job has got, and what was assumed.
void note_set_up(const Job& job, const MethodChoice& method, const Context& context);

}  // namespace lozenge
