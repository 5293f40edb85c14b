#include "run/energy_warning.hpp"

#include <fmt/format.h>

#include <cmath>

#include "problem/energy_balance.hpp"

namespace lozenge {

std::optional<std::string> energy_warning(const Job& job, const PreparedRun& run, const LoopOutcome& outcome) {
    const History& energy = outcome.histories.front();
    const bool lost = energy.largest_change > 0.1 * std::abs(energy.first) && energy.first != 0;
    if (!lost || !run.warnings.empty() || !causes_of_energy_change(job.problem).empty()) return std::nullopt;
    const char* const cause =
        run.lookout.has_heard() ? "an earlier warning names the likely cause"
        : run.lookout.has_warned()
            ? "the solution has become too fine for the mesh"
            : "the mesh has resolved the solution, so look to the step, or to the model's own density of energy";
    return fmt::format(
        "{}: the energy should stay at {:.4g}, and moved by {:.3g}. Unless its terms cancel, the result is wrong: {}. "
        "Try `lozenge converge`.",
        job.file.string(), energy.first, energy.largest_change, cause);
}

}  // namespace lozenge
