#include "run/energy_warning.hpp"

#include <fmt/format.h>

#include <cmath>

#include "problem/energy_balance.hpp"
#include "problem/forcing.hpp"
#include "problem/initial_state.hpp"
#include "problem/probes.hpp"

namespace lozenge {
namespace {

/// An estimate of ∫ ½ Σ_f |z_f ∂S/∂z_f| at the start. It is the size of the energy's terms, however they cancel.
/// There is none for a start from nothing, whose energy is round-off.
std::optional<double> size_of_energy_terms(const Problem& problem) {
    constexpr int count = 1 << 14;
    const std::vector<double> positions = scattered_positions(problem, count);
    const Matrix z = problem.dimensions() == 1
                         ? initial_state(problem, positions)
                         : evaluate_fields(problem, problem.initial, positions, problem.start_time);
    bool is_nothing = true;
    for (int f = 0; f < z.cols(); ++f)
        is_nothing = is_nothing && (!problem.model->structure().evolves(f) || z.col(f).isZero(0));
    if (is_nothing) return std::nullopt;
    const Forcing forcing(problem, Forcing::Layers::without);
    ForcingAtPoints at_points(forcing);
    at_points.place(positions, problem.start_time);
    Matrix terms = finite_or_zero(z.reshaped().cwiseProduct(at_points.values(z.data()))).reshaped(z.rows(), z.cols());
    for (Eigen::Index p = 0; p < terms.rows(); ++p) terms.row(p) *= problem.geometry.weight(positions[p]);
    double size = terms.cwiseAbs().sum() / 2 / count;
    for (int axis = 0; axis < problem.dimensions(); ++axis) size *= problem.mesh_along(axis).length();
    return size;
}

}  // namespace

std::optional<std::string> energy_warning(const Job& job, const PreparedRun& run, const LoopOutcome& outcome) {
    const History& energy = outcome.histories.front();
    const bool lost = energy.largest_change > 0.1 * std::abs(energy.first) && energy.first != 0;
    if (!lost || !run.warnings.empty() || !causes_of_energy_change(job.problem).empty()) return std::nullopt;
    // An energy that is nearly 0 is no measure of its own error.
    const std::optional<double> terms = size_of_energy_terms(job.problem);
    if (!terms || energy.largest_change <= 1e-3 * *terms) return std::nullopt;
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
