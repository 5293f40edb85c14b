// What a job means to `lozenge relax`. docs/relax.md describes it.
#pragma once

#include <optional>
#include <string>

#include "job/job.hpp"
#include "job/values.hpp"

namespace lozenge::input {

/// Whether the job describes a run too, which it does by having an end.
[[nodiscard]] bool describes_run(const Entry& root);
/// Takes out the keys that belong to such a run, and returns a note if its outputs were among them.
[[nodiscard]] std::optional<std::string> set_run_aside(Document& document);
/// For a job that is to be relaxed, and describes no run. Its end is provisional until `read_relax`.
[[nodiscard]] TimeSettings time_without_run(const Entry& root, const Values& values);

/// Reads the key `relax`, after the outputs. A job that is to be relaxed loses its damping and its layers here.
void read_relax(const Entry& root, const Values& values, Job& job);

}  // namespace lozenge::input
