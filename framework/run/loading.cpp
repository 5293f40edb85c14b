#include "run/loading.hpp"

#include <stdexcept>
#include <string>
#include <utility>

#include "base/error.hpp"
#include "output/checkpoint.hpp"
#include "plugins/symbolic/record.hpp"

namespace lozenge {
namespace {

/// Empty if there are none to be read. What is wrong with the files is reported when the run comes to open them.
std::string derivations_stored_with(const std::filesystem::path& result) try {
    if (is_regular_file(result)) return NetcdfFile(result).text("derivations");
    const std::filesystem::path checkpoint = checkpoint_file(result);
    return is_regular_file(checkpoint) ? CheckpointReader(checkpoint).checkpoint().derivations : "";
} catch (const std::runtime_error&) {
    return "";
}

void learn_from_result(const std::filesystem::path& result, DerivationRecord& record) try {
    record.learn(derivations_stored_with(result));
} catch (const Error& error) {
    refuse("{}: {} Put back a good copy, or start again with --force.", result.string(), error);
}

}  // namespace

// The first rank sends its derivations even if it has none, since another rank may have been given another job.
Job load_to_solve(JobRequest request, const std::filesystem::path& output, bool resuming, Processes* processes) {
    const Launch launch = processes != nullptr ? processes->launch() : Launch{};
    bool awaits_first_rank = launch.rank > 0;
    request.recall = [&](const std::filesystem::path& named, DerivationRecord& record) {
        if (std::exchange(awaits_first_rank, false)) {
            record.learn(processes->receive(0));
        } else if (resuming) {
            learn_from_result(output.empty() ? named : output, record);
        }
    };
    Job job = load_job(request);
    if (awaits_first_rank) (void)processes->receive(0);
    for (int rank = 1; launch.rank == 0 && rank < launch.size; ++rank) processes->send(rank, derivations_of(job));
    if (!output.empty()) {
        job.outputs.front().file = output;
        job.outputs.front().names_file = true;
    }
    return job;
}

void share_forms_of_scan(const Job& job, const Ranks& ranks) {
    if (!job.derivations) return;
    if (ranks.is_first()) derive_for_scan(job);
    const std::string all = ranks.share(derivations_of(job));
    if (!ranks.is_first()) job.derivations->learn(all);
}

}  // namespace lozenge
