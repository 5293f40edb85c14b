#include "schemes/fourier/gauges.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "problem/potentials.hpp"
#include "problem/section.hpp"

namespace lozenge::fourier {
namespace {

constexpr const char* jump_mend =
    "The Fourier scheme holds it fixed. In one dimension, give mesh.cells: boxes follow it.";

/// The rows of D with no time derivative and no remainder, which tie only fields that evolve.
std::vector<int> constraint_rows(const Equations& equations) {
    const Reduction& reduction = equations.reduction;
    const std::vector<int>& writes = equations.linear.writes;
    std::vector<int> rows;
    for (int row = reduction.evolving(); row < reduction.size(); ++row) {
        bool is_one = std::find(writes.begin(), writes.end(), reduction.carried()[row]) == writes.end();
        for (int column = reduction.evolving(); column < reduction.size(); ++column)
            is_one = is_one && !reduction.ties(row, column);
        if (is_one) rows.push_back(row);
    }
    return rows;
}

}  // namespace

// Damping at one rate everywhere leaves a mean of 0 as it is.
void check_gauges(const Problem& problem) {
    if (!problem.boundary.periodic || problem.damping.empty()) return;
    const Structure& structure = problem.model->structure();
    const Matrix K = square_matrix(structure.K);
    for (const Potential& gauge : find_gauges(section_along(problem, 0))) {
        const double jump = problem.boundary.jump.empty() ? 0 : problem.boundary.jump[gauge.field];
        const bool has_mean = std::abs(jump) > 1e-9 * problem.scales.of(gauge.field);
        for (int f = 0; f < structure.size(); ++f) {
            const std::optional<SpaceTimeFunction>& rate = problem.damping[f];
            if (!rate || K(gauge.field, f) == 0 || !(has_mean || rate->depends_on_x)) continue;
            if (rate->is_constant() && value_at(*rate, problem.focus, problem.start_time) == 0) continue;
            refuse("{}: changes the mean of {}, and so the jump of the potential {} across the domain. {}", rate->name,
                   structure.fields[f], structure.fields[gauge.field], jump_mend);
        }
    }
}

double constraint_misfit(const Equations& equations, const Modes& z) {
    const std::vector<int> rows = constraint_rows(equations);
    if (rows.empty()) return 0;
    const Transform& transform = equations.transform;
    std::vector<double> by_panel(2 * transform.panels());
    for (std::int64_t mode = 0; mode < transform.modes(); ++mode) {
        double* const sums = &by_panel[2 * (mode / transform.modes_per_panel())];
        for (const int row : rows) {
            Complex misfit = 0;
            for (int column = 0; column < equations.reduction.evolving(); ++column) {
                const Complex entry =
                    equations.sizes[row] * equations.classes.D(*equations.classes.of_modes(mode), row, column);
                constexpr double least_share =
                    1e-6;  // Of a field's typical size, so that round-off about 0 is no misfit.
                misfit += entry * z[column][mode];
                sums[1] += std::norm(entry) *
                           (std::norm(z[column][mode]) + std::pow(least_share * equations.sizes[column], 2));
            }
            sums[0] += std::norm(misfit);
        }
    }
    const std::vector<double> totals = transform.sharing().totals(std::move(by_panel), 2);
    return totals[0] == 0 ? 0 : std::sqrt(totals[0] / totals[1]);
}

void require_fixed_jumps(const Equations& equations, const Modes& z, double first_misfit, double t) {
    if (constraint_misfit(equations, z) <= 4 * first_misfit + 1e-7) return;
    fail("By t = {:.6g} the PDE has changed the mean of a potential's slope, and so its jump across the domain. {}", t,
         jump_mend);
}

}  // namespace lozenge::fourier
