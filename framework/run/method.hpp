// The choice of a scheme and of its step, from what the schemes say of themselves.
#pragma once

#include "job/job.hpp"
#include "schemes/scheme.hpp"

namespace lozenge {

/// The method and step that the job gets, and whether they will work. It refuses only settings that make no sense,
/// naming the job's file.
[[nodiscard]] MethodChoice assess_method(const Job& job, const Survey& survey, int threads);
[[nodiscard]] MethodChoice assess_method(const Job& job, int threads);

/// Refuses what the scheme cannot take, and any objection that `--allow-unstable` does not make a warning.
[[nodiscard]] MethodChoice approved(const Job& job, MethodChoice method);

/// One for each option that the job sets, and that only another scheme has.
[[nodiscard]] std::vector<std::string> unused_option_warnings(const MethodChoice& method);

[[nodiscard]] const Scheme& scheme_for_points();

/// For the log of a job with cells that takes real time, where points would serve and be far faster.
[[nodiscard]] std::optional<std::string> faster_mesh_note(const Job& job, const MethodChoice& method);

/// The steps that reach the end.
[[nodiscard]] double step_count(const MethodChoice& method, const TimeSettings& time);

}  // namespace lozenge
