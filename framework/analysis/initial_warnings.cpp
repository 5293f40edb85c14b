#include "analysis/initial_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analysis/fields.hpp"
#include "scheme/background.hpp"
#include "scheme/initial_state.hpp"
#include "scheme/slopes.hpp"

namespace lozenge {
namespace {

/// For each field, the least difference that is neither a wave's faint tail, nor the error of a spline, nor round-off.
std::vector<double> plain_differences(const InitialSample& sample) {
    std::vector<double> sizes(sample.z.size());
    for (std::size_t f = 0; f < sizes.size(); ++f) {
        for (const double value : sample.z[f]) sizes[f] = std::max(sizes[f], std::abs(value));
    }
    const double noise = 1e-12 + 1e-6 * *std::max_element(sizes.begin(), sizes.end());
    for (double& size : sizes) size = 0.005 * size + noise;
    return sizes;
}

/// The equation of a field that the PDE fixes has no time derivative. Where no such field is differentiated in it, as
/// in KdV's phi_x = u, it binds the given data instead.
bool equation_binds_data(const Structure& structure, int field) {
    const int n = structure.size();
    for (int f = 0; f < n; ++f) {
        if (structure.L[field * n + f] != 0 && is_fixed_by_pde(structure, f)) return false;
    }
    return is_fixed_by_pde(structure, field);
}

std::vector<std::string> constraint_warnings(const Problem& problem, const InitialSample& sample) {
    const Structure& structure = problem.model->structure();
    std::vector<double> state;
    for (const std::vector<double>& field : sample.z) state.insert(state.end(), field.begin(), field.end());
    const auto count = std::ssize(sample.x);
    const Forcing forcing(problem, Forcing::Layers::without);
    ForcingAtPoints at_points(forcing);
    at_points.place(sample.x, std::vector(sample.x.size(), problem.start_time));
    const Matrix forces = at_points.values(state.data()).reshaped(count, structure.size());
    const Matrix slopes = slopes_in_x(problem.mesh, sample.x, [&](std::span<const double> near) {
        return evaluate_fields(problem, problem.initial, near, problem.start_time);
    });
    const Matrix L = square_matrix(structure.L);
    std::vector<std::string> warnings;
    for (int field = 0; field < structure.size(); ++field) {
        if (!equation_binds_data(structure, field)) continue;
        const Vector left = slopes.lazyProduct(L.row(field).transpose());
        const double misfit = (left - forces.col(field)).lpNorm<1>();
        if (!(misfit > 0.1 * left.lpNorm<1>() + 1e-8 * forces.lpNorm<1>())) continue;
        warnings.push_back(fmt::format(
            "initial: the data break the PDE's equation for {}, which has no time derivative and so must hold at the "
            "start. The run will follow other data than these. Give every field that it involves.",
            structure.fields[field]));
    }
    return warnings;
}

}  // namespace

std::vector<std::string> resolution_warnings(const Problem& problem, int stages,
                                             const std::vector<FieldSurvey>& surveys) {
    std::vector<std::string> warnings;
    for (std::size_t field = 0; field < surveys.size(); ++field) {
        // Those who take few stages expect few digits.
        const double lost = surveys[field].roughness / surveys[field].scale;
        if (lost <= 0.06 / stages) continue;
        warnings.push_back(fmt::format(
            "{}: the data are under-resolved near x = {:.6g}, where a cell of width {:.4g} loses detail of about "
            "{:.0f}% of their range. Raise mesh.cells or scheme.stages, or smooth the data.",
            problem.initial[field]->name, surveys[field].roughest_x, problem.mesh.dx(), 100 * lost));
    }
    return warnings;
}

std::vector<std::string> wall_warnings(const Problem& problem, const InitialSample& sample, double end_time) {
    if (problem.boundary.periodic) return {};
    std::vector<std::string> warnings;
    const double t = problem.start_time;
    const std::vector<double> plain = plain_differences(sample);
    const InitialSample ends = sample_initial_state(problem, {problem.mesh.left, problem.mesh.right});
    for (const int side : {0, 1}) {
        const double x = ends.x[side];
        for (const WallCondition& condition : side == 0 ? problem.boundary.left : problem.boundary.right) {
            double found = 0;
            double tolerance = 0;
            for (std::size_t f = 0; f < plain.size(); ++f) {
                if (condition.coefficients[f] == 0) continue;
                found += condition.coefficients[f] * ends.z[f][side];
                tolerance += std::abs(condition.coefficients[f]) * plain[f];
            }
            double drive = 0;  // Data at rest have no size of their own.
            for (const double later : scattered_points(t, end_time, 1024))
                drive = std::max(drive, std::abs(condition.value(x, later)));
            if (std::isfinite(drive)) tolerance += 1e-4 * drive;
            const double wanted = condition.value(x, t);
            if (std::isnan(found) || std::abs(found - wanted) <= tolerance) continue;
            warnings.push_back(fmt::format(
                "{}: the wall data clash with the initial state: at x = {}, t = {} the wall asks for {:.6g} and the "
                "state has {:.6g}. A sharp front will spread from there and cost accuracy. Make the two agree, or "
                "switch the wall data on smoothly.",
                condition.value.name, x, t, wanted, found));
        }
    }
    return warnings;
}

std::vector<std::string> ignored_data_warnings(const Problem& problem, const InitialSample& sample) {
    std::vector<std::string> warnings = constraint_warnings(problem, sample);
    const std::vector<double>& x = sample.x;
    for (int field = 0; field < std::ssize(problem.initial); ++field) {
        if (!problem.initial[field] || !is_fixed_by_pde(problem.model->structure(), field)) continue;
        const std::vector<double> given = values_at(*problem.initial[field], x, problem.start_time);
        const std::vector<double>& derived = sample.z[field];
        std::size_t worst = 0;
        for (std::size_t i = 0; i < x.size(); ++i) {
            if (std::abs(given[i] - derived[i]) > std::abs(given[worst] - derived[worst])) worst = i;
        }
        if (std::abs(given[worst] - derived[worst]) <= plain_differences(sample)[field]) continue;
        warnings.push_back(fmt::format(
            "{}: ignored, because the equation fixes this field: at x = {:.6g} the other fields make it {:.6g}, not "
            "{:.6g}. Leave it out, or check the other fields.",
            problem.initial[field]->name, x[worst], derived[worst], given[worst]));
    }
    return warnings;
}

}  // namespace lozenge
