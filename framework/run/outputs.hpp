// The checks on a job's outputs that come before anything is written.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "output/claim.hpp"
#include "output/destination.hpp"
#include "run/context.hpp"
#include "run/prepare.hpp"

namespace lozenge {

/// Refuses outputs that cannot or must not be written, and touches nothing.
void check_destinations(const Job& job, Existing existing);
/// The same, and it keeps other runs from the outputs for as long as its result lives. Only the first rank claims them,
/// and results in memory need no claim.
[[nodiscard]] std::deque<Claim> claim_outputs(const Job& job, const Ranks& ranks, const Context& context);

/// Refuses outputs that the disk or the memory cannot hold with `runs` runs in each, and returns warnings. With
/// `resuming`, the files' present sizes count as space.
[[nodiscard]] std::vector<std::string> check_output_sizes(const Job& job, const RunPlan& plan, const Context& context,
                                                          bool resuming, std::int64_t runs = 1);

/// Call it before the outputs are replaced: a checkpoint must never outlive its result.
void remove_checkpoints(const Job& job);

}  // namespace lozenge
