#include "problem/scales.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/ascent.hpp"
#include "numerics/balance.hpp"
#include "numerics/eigenvalues.hpp"
#include "problem/frozen_states.hpp"
#include "problem/initial_state.hpp"
#include "problem/plane_waves.hpp"
#include "problem/probes.hpp"
#include "problem/section.hpp"

namespace lozenge {
namespace {

/// Below this share of its peak, a sample tells nothing of a function's size.
constexpr double far_tail = 1e-12;

Matrix finite_data(const Problem& problem, std::span<const double> x) {
    return finite_or_zero(evaluate_fields(problem, problem.initial, x, problem.start_time));
}

/// Along one axis, the least among the fields of the range over the steepest slope. It is infinite for flat data.
double length_of_data(const Problem& problem, int axis, std::vector<double> x, const Matrix& data) {
    const Mesh& mesh = problem.mesh_along(axis);
    const double shift = mesh.dx() / 2;
    for (double& position : std::span(x).subspan(axis * data.rows(), data.rows())) {
        position += position + shift < mesh.right ? shift : -shift;
    }
    const Matrix rises = finite_data(problem, x) - data;
    double length = HUGE_VAL;
    for (Eigen::Index f = 0; f < data.cols(); ++f) {
        const double range = data.col(f).maxCoeff() - data.col(f).minCoeff();
        const double rise = rises.col(f).lpNorm<Eigen::Infinity>();
        if (rise > 0) length = std::min(length, shift * range / rise);
    }
    return length;
}

/// One for each axis. Data that are flat along all of them have only the mesh to go by.
std::vector<double> lengths_of_data(const Problem& problem, const std::vector<double>& x, const Matrix& data) {
    std::vector<double> lengths(problem.dimensions());
    for (int axis = 0; axis < problem.dimensions(); ++axis) lengths[axis] = length_of_data(problem, axis, x, data);
    const bool flat = std::none_of(lengths.begin(), lengths.end(), [](double length) { return std::isfinite(length); });
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        const Mesh& mesh = problem.mesh_along(axis);
        lengths[axis] = std::min(flat ? 4 * mesh.dx() : std::max(lengths[axis], mesh.dx()), mesh.length());
    }
    return lengths;
}

Matrix median_jacobian(Matrix jacobians) {
    for (Eigen::Index k = 0; k < jacobians.cols(); ++k) {
        std::sort(&jacobians(0, k), &jacobians(0, k) + jacobians.rows());
    }
    return jacobian_at(jacobians, jacobians.rows() / 2);
}

/// The highest frequency, about a state with this Jacobian, of the waves that have the data's lengths.
double frequency_about(const Structure& structure, const Matrix& jacobian, const std::vector<double>& lengths) {
    double frequency = 0;
    for (int axis = 0; axis < structure.dimensions(); ++axis) {
        const Structure along{structure.fields, structure.K, structure.L_along(axis)};
        frequency = std::max(frequency, largest_magnitude(pde_frequencies(along, jacobian, 1 / lengths[axis])));
    }
    return frequency;
}

/// That about the median state. But where the vacuum has no waves, as in the Camassa–Holm equation, the median is only
/// as fast as the data's tails are high. Points read their constraints from a step that must be short beside the
/// liveliest state's period, so they take that.
double typical_rate(const Problem& problem, std::span<const double> x, const Matrix& jacobians,
                    const std::vector<double>& lengths) {
    constexpr double faint = 1e-2;
    const Structure& structure = problem.model->structure();
    const double of_median = frequency_about(structure, median_jacobian(jacobians), lengths);
    if (!problem.mesh.of_points) return of_median;
    const Matrix at_rest = Matrix::Zero(jacobians.rows(), structure.size());
    const Matrix vacuum = median_jacobian(frozen_jacobians(problem, x, at_rest, problem.start_time));
    if (frequency_about(structure, vacuum, lengths) > faint * of_median) return of_median;
    double highest = 0;
    for (const Eigen::Index row : extreme_rows(jacobians))
        highest = std::max(highest, frequency_about(structure, jacobian_at(jacobians, row), lengths));
    return of_median < faint * highest ? highest : of_median;
}

/// Sizes s at which the terms s_f K_fg s_g / time, s_f L_fg s_g / length and s_f J_fg s_g are comparable.
Vector ratios_of_fields(const Structure& structure, double time, const std::vector<double>& lengths,
                        const Matrix& jacobians, const Vector& largest_data) {
    Matrix derivatives = square_matrix(structure.K).cwiseAbs() / time;
    for (int axis = 0; axis < structure.dimensions(); ++axis) {
        derivatives = derivatives.cwiseMax(square_matrix(structure.L_along(axis)).cwiseAbs() / lengths[axis]);
    }
    const Matrix mean = jacobian_at(jacobians.cwiseAbs().colwise().mean(), 0);
    const Matrix terms = derivatives.cwiseMax(mean).cwiseMax(mean.transpose());
    // An entry that depends on the state may be as faint as the data are, so it counts only where no other does.
    Matrix weights = Matrix::Ones(terms.rows(), terms.cols());
    for (int f = 0; f < structure.size(); ++f) {
        for (int g = 0; g < structure.size(); ++g) {
            const bool depends_on_state = contains(structure.nonlinear, f) && contains(structure.nonlinear, g);
            if (depends_on_state && derivatives(f, g) == 0) weights(f, g) = 1e-3;
        }
    }
    return balanced_sizes(terms, fitted_sizes(terms, weights, largest_data));
}

/// The multiple of `ratios` that the walls of a problem in one dimension call for.
double amplitude_at_walls(const Problem& problem, const std::vector<double>& times, const Vector& ratios) {
    double amplitude = 0;
    for (const Side side : both_sides) {
        for (const WallCondition& condition : problem.boundary.wall(side)) {
            const double unit =
                Eigen::Map<const Vector>(condition.coefficients.data(), ratios.size()).cwiseAbs().dot(ratios);
            for (const double t : times) {
                const double value = std::abs(condition.value(problem.mesh.end(side), t));
                if (std::isfinite(value)) amplitude = std::max(amplitude, value / unit);
            }
        }
    }
    return amplitude;
}

/// The same for the sources.
double amplitude_of_sources(const Problem& problem, const std::vector<double>& times, double end_time,
                            const Vector& ratios) {
    const int dimensions = problem.dimensions();
    const Forcing forcing(problem, Forcing::Layers::without);
    ForcingAtPoints at_points(forcing);
    // The terms of the equation for field f have the size amplitude / ratio_f. Each point ends with its time.
    const Heights amplitudes = [&](const Matrix& points) -> Vector {
        const std::span x(points.data(), points.rows() * dimensions);
        at_points.place(x, std::span(x.data() + x.size(), points.rows()));
        const Matrix at_rest = Matrix::Zero(points.rows(), ratios.size());
        const Matrix sources =
            finite_or_zero(at_points.values(at_rest.data()).reshaped(at_rest.rows(), at_rest.cols()));
        return (sources * ratios.asDiagonal()).cwiseAbs().rowwise().maxCoeff();
    };
    std::vector<double> coordinates = scattered_positions(problem);
    std::sort(coordinates.begin(), coordinates.begin() + std::ssize(times));  // So that the times do not follow x.
    coordinates.insert(coordinates.end(), times.begin(), times.end());
    const Matrix points = Eigen::Map<const Matrix>(coordinates.data(), std::ssize(times), dimensions + 1);
    Eigen::Index highest = 0;
    const double sampled = amplitudes(points).maxCoeff(&highest);

    // The samples may have met only the far tail of a flash.
    const auto [low, high] = extent_of_run(problem, end_time);
    const double peak = amplitudes(ascended(amplitudes, points.row(highest), low, high).transpose())[0];
    return sampled < far_tail * peak ? peak : sampled;
}

/// The multiple of `ratios` that the walls or the sources call for.
double driven_amplitude(const Problem& problem, double end_time, const Vector& ratios) {
    const std::vector<double> times = scattered_points(problem.start_time, end_time);
    double amplitude = 0;
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        amplitude = std::max(amplitude, amplitude_at_walls(section_along(problem, axis), times, ratios));
    }
    return std::max(amplitude, amplitude_of_sources(problem, times, end_time, ratios));
}

}  // namespace

Scales find_scales(const Problem& problem, double end_time) {
    const Structure& structure = problem.model->structure();
    const std::vector<double> x = probe_positions(problem, 1024);
    const Matrix data = finite_data(problem, x);
    const Vector largest_data = data.cwiseAbs().colwise().maxCoeff();
    const std::vector<double> few = scattered_positions(problem);
    const Matrix jacobians = frozen_jacobians(problem, few, finite_data(problem, few), problem.start_time);

    const std::vector<double> lengths = lengths_of_data(problem, x, data);
    Scales scales{.length = *std::min_element(lengths.begin(), lengths.end())};
    const double frequency = typical_rate(problem, few, jacobians, lengths);
    scales.time = std::isnormal(frequency) ? 1 / frequency : std::abs(end_time - problem.start_time);

    const Vector ratios = ratios_of_fields(structure, scales.time, lengths, jacobians, largest_data);
    double amplitude = largest_data.cwiseQuotient(ratios).maxCoeff();
    // Data may be so faint, as the far tail of a pulse is, that a driven solution over them would overflow in a norm.
    if (!std::isnormal(amplitude * amplitude))
        amplitude = std::max(amplitude, driven_amplitude(problem, end_time, ratios));
    // Where nothing is given and nothing drives, the solution is 0, and any amplitude serves.
    const Vector sizes = (std::isnormal(amplitude) ? amplitude : 1) * ratios;
    if (std::all_of(sizes.begin(), sizes.end(), [](double size) { return std::isnormal(size); })) {
        scales.fields.assign(sizes.begin(), sizes.end());
    }
    return scales;
}

}  // namespace lozenge
