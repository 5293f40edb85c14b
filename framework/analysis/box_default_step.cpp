#include "analysis/box_default_step.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/eigenvalues.hpp"
#include "analysis/fields.hpp"
#include "analysis/frozen_states.hpp"
#include "analysis/plane_waves.hpp"
#include "scheme/background.hpp"
#include "scheme/initial_state.hpp"

namespace lozenge {
namespace {

struct DataShape {
    double wavenumber = 0;  ///< The largest (‖z_xxx‖/‖z_x‖)^½ among the fields, or 0 for flat data.
    Mesh extent;            ///< The stretch over which they vary.
};

DataShape data_shape(const Problem& problem) {
    const Mesh& mesh = problem.mesh;
    const double h = std::min(mesh.dx(), mesh.length() / 8);
    std::vector<double> x = probe_points(mesh, 4096);
    for (double& position : x) position = std::min(position, mesh.right - 3.1 * h);
    std::vector<Matrix> z;
    for (int shift = 0; shift < 4; ++shift) {
        z.emplace_back(evaluate_fields(problem, problem.initial, x, problem.start_time).unaryExpr([](double value) {
            return std::isfinite(value) ? value : 0;
        }));
        for (double& position : x) position += h;
    }
    const Vector first = (z[2] - z[1]).colwise().norm();
    const Vector third = (z[3] - 3 * z[2] + 3 * z[1] - z[0]).colwise().norm();
    const double slight = std::max(1e-6 * first.maxCoeff(), 1e-12 * z[0].norm());
    double ratio = 0;
    for (int f = 0; f < first.size(); ++f) {
        if (first[f] > slight && !is_fixed_by_pde(problem.model->structure(), f)) {
            ratio = std::max(ratio, std::clamp(third[f] / first[f], 1e-12, 4.0));
        }
    }
    if (ratio == 0) return {0, mesh};
    const Vector slopes = (z[2] - z[1]).rowwise().norm();
    const double faint = 1e-2 * slopes.maxCoeff();
    Mesh extent{mesh.right, mesh.left};
    for (Eigen::Index p = 0; p < slopes.size(); ++p) {
        if (slopes[p] >= faint) extent = {std::min(extent.left, x[p] - 4 * h), x[p] - h};
    }
    extent.cells = 1 + static_cast<std::int64_t>(extent.length() / mesh.dx());
    return {std::sqrt(ratio) / h, extent};
}

/// The phase speed ω/k of the data's typical wave, where ω is the highest frequency up to k about any state. A mass
/// makes that speed of long waves huge and meaningless, so a shorter wave counts instead if it is slower.
/// A wave keeps its frequency as it travels, so states far from the data, such as high up a trap, do not count.
double typical_speed(const Problem& problem) {
    const double resolved = 0.5 / problem.mesh.dx();
    const auto [found, extent] = data_shape(problem);
    Problem near_data = problem;
    near_data.mesh = extent;
    const std::vector<FrozenState> states = frozen_states(near_data);
    const double typical = found > 0 ? std::max(found, 1 / problem.mesh.length()) : resolved;
    double frequency = 0, speed = HUGE_VAL;
    for (int octave = -3; octave <= 0 || std::ldexp(typical, octave) <= resolved; ++octave) {
        const double wavenumber = std::ldexp(typical, octave);
        for (const FrozenState& state : states) {
            const Frequencies roots = pde_frequencies(problem.model->structure(), state.jacobian, wavenumber);
            frequency = std::max(frequency, largest_magnitude(roots));
        }
        if (octave >= 0) speed = std::min(speed, frequency / wavenumber);
    }
    return speed;
}

/// Whether the function bends by only a small part of its range within a step, at points all over the run.
bool resolves_drive(const SpaceTimeFunction& drive, std::span<const double> x, std::span<const double> times,
                    double step) {
    double low = HUGE_VAL, high = -HUGE_VAL, bend = 0;
    for (std::size_t k = 0; k < times.size(); ++k) {
        const auto at = [&](int steps) { return drive(x[k % x.size()], times[k] + steps * step); };
        low = std::min(low, at(0));
        high = std::max(high, at(0));
        bend = std::max(bend, std::abs(at(0) - 2 * at(1) + at(2)));
    }
    return !(bend > 0.01 * (high - low) + 1e-12 * std::abs(high)) || high == low;
}

double round_step_below(double step) {
    const double exponent = std::floor(std::log10(step) + 1e-9);
    const auto scaled = [&](double digits) {
        return exponent < 0 ? digits / std::pow(10, -exponent) : digits * std::pow(10, exponent);
    };
    for (const double digits : {5.0, 2.5, 2.0}) {
        if (scaled(digits) <= step * (1 + 1e-9)) return scaled(digits);
    }
    return scaled(1);
}

}  // namespace

double default_box_step(const Problem& problem, double end_time) {
    constexpr double cells_per_step = 0.5;
    constexpr int most_halvings = 20;
    const Mesh& mesh = problem.mesh;
    const double speed = typical_speed(problem);
    double step = cells_per_step * mesh.dx() / (std::isnormal(speed) ? speed : 1);

    const std::vector<double> times = scattered_points(problem.start_time, end_time, 512);
    const auto resolve = [&](const SpaceTimeFunction& drive, const std::vector<double>& x) {
        for (int k = 0; k < most_halvings && drive.depends_on_t && !resolves_drive(drive, x, times, step); ++k)
            step /= 2;
    };
    for (const WallCondition& condition : problem.boundary.left) resolve(condition.value, {mesh.left});
    for (const WallCondition& condition : problem.boundary.right) resolve(condition.value, {mesh.right});
    for (const OptionalFunctions* functions : {&problem.varying_parameters, &problem.damping}) {
        for (const auto& function : *functions) {
            if (function) resolve(*function, probe_points(mesh, 61));
        }
    }
    return round_step_below(step);
}

}  // namespace lozenge
