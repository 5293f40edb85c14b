// What `run` and `scan` have in common.
#pragma once

#include <vector>

#include "cli/command.hpp"
#include "run/outputs.hpp"

namespace lozenge::cli {

[[nodiscard]] std::vector<Option> solving_options(const Option& threads, const std::string& resume_help);
/// With --set, --output and --allow-unstable.
[[nodiscard]] Job job_to_solve(const Arguments& arguments);
[[nodiscard]] Existing existing_results(const Arguments& arguments);
/// Where MPI or OpenMP keeps this rank from the cores that it has.
[[nodiscard]] std::vector<std::string> thread_warnings();

/// "1 thread", "2 threads".
[[nodiscard]] std::string counted(std::int64_t count, const std::string& noun);
/// "2 threads", or "4 ranks of 1 thread".
[[nodiscard]] std::string describe_workers(int ranks, int threads);
[[nodiscard]] std::string summary_line(const std::string& label, const std::string& text);

}  // namespace lozenge::cli
