// An S that names the job's definitions, or calls a special function or noise. A plugin knows only the constants, so
// the plugin `formula` then gives just the fields and the matrices, and the host evaluates S.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "job/job.hpp"
#include "job/values.hpp"

namespace lozenge::input {

/// The model with the fields and matrices of `form`, and the S of `text`, which belongs to `entry`. Each part of S that
/// depends only on the coordinates and t becomes one of the job's varying parameters. So a scheme computes it once for
/// each stage, finds its jumps, and judges whether the mesh resolves it.
[[nodiscard]] std::shared_ptr<const Model> model_with_defined_S(const Structure& form, const Entry& entry,
                                                                const std::string& text, const Values& values,
                                                                Job& job);

/// Whether the host should evaluate an S that the plugin `formula` could, because it has a coefficient such as tanh(x).
/// The plugin would compute that again at every evaluation.
[[nodiscard]] bool has_costly_profile(const Entry& entry, const std::string& text,
                                      const std::vector<std::string>& fields, const Values& values, const Job& job);
/// The same for the S or the potential in model.parameters, once the plugin has made the job's model.
[[nodiscard]] bool has_costly_profile(const Entry& section, const Values& values, const Job& job);

/// If the job has the shipped plugin `formula` and such formulas for it, puts 0 in their place and returns true.
[[nodiscard]] bool withhold_defined_formulas(const Values& values, const Job& job, ParameterValues& parameters);
/// Puts the formulas of model.parameters into the model that the plugin made without them.
void restore_defined_formulas(const Entry& section, const Values& values, Job& job);

}  // namespace lozenge::input
