// A whole run, from the job to the results. Every front end goes through it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "run/context.hpp"
#include "run/recording.hpp"
#include "run/tolerance/search.hpp"

namespace lozenge {

struct SolvedRun {
    const Job& job;
    PreparedRun run;
    Recording recording;
    std::vector<std::string> warnings;
    double seconds;
    int ranks;
    Storage storage;
    std::optional<double> resumed_from;     ///< In the users' time, as the next two are.
    std::optional<SearchOutcome> search{};  ///< For a job with a tolerance.

    /// Whether it ran to its end, and yet did not meet the job's tolerance.
    [[nodiscard]] bool falls_short() const { return search && recording.outcome.finished && !search->finding.is_met(); }

    [[nodiscard]] double time_reached() const {
        return job.time.turned(
            recording.outcome.interrupted_at.value_or(recording.outcome.histories.front().last_time));
    }
    /// When the job's `stop` held, if it did.
    [[nodiscard]] std::optional<double> stopped_at() const {
        return recording.outcome.stopped_at ? std::optional(time_reached()) : std::nullopt;
    }
};

/// Only the first rank gets an answer. A resumed job takes the settings of its checkpoint, and one with a tolerance
/// takes those that were found. A search that is stopped with no run under way throws `SearchStopped`.
[[nodiscard]] std::optional<SolvedRun> solve_job(Job& job, const Context& context);

/// The part of that which comes once the outputs are claimed and the job has its mesh.
[[nodiscard]] std::optional<SolvedRun> solve_on_mesh(Job& job, const Ranks& ranks, const Context& context,
                                                     RunCheck* check = nullptr);

}  // namespace lozenge
