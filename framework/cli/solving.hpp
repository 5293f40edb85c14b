// What `run`, `scan` and `relax` have in common.
#pragma once

#include <vector>

#include "cli/command.hpp"
#include "run/solve.hpp"

namespace lozenge::cli {

[[nodiscard]] std::vector<Option> solving_options(const Option& threads, const std::string& resume_help);
/// With --set, --output and --allow-unstable.
[[nodiscard]] Job job_to_solve(const Arguments& arguments, bool is_to_relax = false);
/// With the console for its log and progress, and with signals to stop it.
[[nodiscard]] Context solving_context(const Arguments& arguments);

/// Solves the scan, prints its report, and returns the exit status.
[[nodiscard]] int scan_and_report(const Job& job, const Context& context, const Arguments& arguments);

[[nodiscard]] std::string quantity_label(const Quantity& quantity);
/// "2 threads", or "4 ranks of 1 thread".
[[nodiscard]] std::string describe_workers(int ranks, int threads);
}  // namespace lozenge::cli
