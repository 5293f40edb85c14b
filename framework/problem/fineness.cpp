#include "problem/fineness.hpp"

#include <algorithm>
#include <limits>
#include <span>

#include "numerics/scatter.hpp"
#include "problem/initial_state.hpp"
#include "problem/probes.hpp"
#include "problem/section.hpp"

namespace lozenge {
namespace {

/// Without their means, and without those that are flat but for round-off.
Matrix varying_parts(const Matrix& values) {
    Matrix varying(values.rows(), values.cols());
    Eigen::Index kept = 0;
    for (Eigen::Index k = 0; k < values.cols(); ++k) {
        varying.col(kept) = values.col(k).array() - values.col(k).mean();
        if (varying.col(kept).lpNorm<Eigen::Infinity>() > 1e-12 * values.col(k).lpNorm<Eigen::Infinity>()) ++kept;
    }
    return varying.leftCols(kept);
}

/// The fields that evolve, each over its natural unit, and 0 for the others.
Matrix evolving_data(const Problem& problem, std::span<const double> positions) {
    OptionalFunctions evolving = problem.initial;
    for (int f = 0; f < std::ssize(evolving); ++f) {
        if (!problem.model->structure().evolves(f)) evolving[f].reset();
    }
    return finite_or_zero(evaluate_fields(problem, evolving, positions, problem.start_time)) *
           field_sizes(problem).cwiseInverse().asDiagonal();
}

/// The same on each of the lines to sample, side by side.
Matrix data_along(const Problem& problem, int axis, std::span<const double> along) {
    const std::vector<Line> lines = lines_to_sample(problem, axis);
    const int fields = problem.model->structure().size();
    Matrix data(std::ssize(along), std::ssize(lines) * fields);
    for (Eigen::Index k = 0; k < std::ssize(lines); ++k)
        data.middleCols(k * fields, fields) = evolving_data(problem, positions_on(lines[k], along));
    return data;
}

/// Adds the squares of Δᵖ f/2ᵖ to sums[p].
void add_differences(Vector differences, std::span<double> sums) {
    const Eigen::Index count = differences.size();
    for (Eigen::Index order = 1; order < std::min(std::ssize(sums), count); ++order) {
        for (Eigen::Index j = 0; j + order < count; ++j) differences[j] = (differences[j + 1] - differences[j]) / 2;
        sums[order] += differences.head(count - order).squaredNorm();
    }
}

}  // namespace

std::int64_t samples_on_axis(const Problem& problem) {
    return problem.dimensions() == 1 ? line_samples : line_samples / 16;
}

std::vector<Line> lines_to_sample(const Problem& problem, int axis) {
    const int dimensions = problem.dimensions();
    const std::vector<double> crossings = scattered_positions(problem, sampled_lines);
    std::vector<Line> lines{{dimensions, axis, problem.focus}};
    for (int k = 1; dimensions > 1 && k < sampled_lines; ++k)
        lines.push_back({dimensions, axis, position_at(dimensions, crossings, k)});
    return lines;
}

Fineness::Fineness(double length, const Matrix& values, const Breaks& breaks) {
    // The strides are 1, 2, 3, 4, 6, 9, ..., for as long as the highest difference has some points to span.
    const Eigen::Index samples = values.rows();
    std::vector<Eigen::Index> strides;
    for (Eigen::Index stride = 1; stride * (most_order + 2) <= samples; stride += std::max<Eigen::Index>(1, stride / 2))
        strides.push_back(stride);
    losses_.resize(strides.size());

    double squared_norm = 0, with_means = 0;
    for (Eigen::Index k = 0; k < values.cols(); ++k) {
        const Matrix function = varying_parts(values.col(k));
        if (function.size() == 0) continue;
        squared_norm += function.squaredNorm();
        with_means += values.col(k).squaredNorm();
        std::vector<Eigen::Index> ends = breaks.empty() ? std::vector<Eigen::Index>{} : breaks[k];
        ends.push_back(samples);
        Eigen::Index first = 0;
        for (const Eigen::Index end : ends) {
            for (std::size_t s = 0; s < strides.size() && first + strides[s] < end; ++s)
                add_differences(function(Eigen::seqN(first, (end - first) / strides[s], strides[s]), 0), losses_[s]);
            first = end;
        }
    }
    if (squared_norm > 0) round_off_ = std::numeric_limits<double>::epsilon() * std::sqrt(with_means / squared_norm);
    for (std::size_t s = 0; s < strides.size(); ++s) {
        const auto stride = static_cast<double>(strides[s]);
        spacings_.push_back(length * stride / static_cast<double>(samples));
        for (double& loss : losses_[s]) loss = squared_norm > 0 ? std::sqrt(loss * stride / squared_norm) : 0;
    }
}

std::size_t Fineness::first_too_wide(int order, double share) const {
    return std::ranges::find_if(losses_, [&](const auto& losses) { return losses[order] > share; }) - losses_.begin();
}

// It is taken over several spacings, since the loss at a corner depends on where the samples fall.
double Fineness::exponent(int order, double share) const {
    constexpr std::size_t span = 3;
    const std::size_t wide = std::max(first_too_wide(order, share), span);
    if (wide >= losses_.size()) return order;
    const double found = std::log(losses_[wide][order] / losses_[wide - span][order]) /
                         std::log(spacings_[wide] / spacings_[wide - span]);
    return found > 0.5 ? std::min<double>(found, order) : 0.5;
}

double Fineness::spacing(int order, double share) const {
    const std::size_t wide = std::min(first_too_wide(order, share), losses_.size() - 1);
    const double found = spacings_[wide] * std::pow(share / losses_[wide][order], 1 / exponent(order, share));
    return wide > 0 ? std::max(found, spacings_[wide - 1]) : found;
}

// From the fine end, the loss of a smooth feature rises steeply out of the round-off, and then levels off at its share.
double Fineness::spacing_of_faint_feature(double share) const {
    constexpr double noise = 1e-13, steep = 7, level = 2;
    bool has_risen = false;
    for (std::size_t k = 1; k < losses_.size() && losses_[k - 1][most_order] < share; ++k) {
        const double loss = losses_[k][most_order];
        const double slope = std::log(loss / losses_[k - 1][most_order]) / std::log(spacings_[k] / spacings_[k - 1]);
        if (has_risen && slope < level) return spacings_[k - 1];
        has_risen = has_risen || (loss > noise && slope > steep);
    }
    return HUGE_VAL;
}

Fineness fineness_of_data(const Problem& problem, int axis, double share) {
    const Mesh& mesh = problem.mesh_along(axis);
    const auto sampled = [&](std::int64_t samples) {
        return Fineness(mesh.length(), data_along(problem, axis, midpoints(mesh.left, mesh.right, samples)));
    };
    const std::int64_t samples = samples_on_axis(problem);
    constexpr int telling_order = 8;
    const Fineness first = sampled(samples);
    return first.samples_reach(telling_order, std::sqrt(share)) ? first : sampled(16 * samples);
}

Fineness fineness_of_pulse(double sigma) {
    constexpr double reach = 20;  // In units of σ.
    const std::vector<double> x = midpoints(-reach, reach, line_samples / 8);
    return {2 * reach * sigma,
            (-Eigen::Map<const Vector>(x.data(), std::ssize(x)).array().square() / 2).exp().matrix()};
}

double varying_norm_of_data(const Problem& problem) {
    const std::vector<double> positions = scattered_positions(problem, line_samples / 4);
    const Matrix data = varying_parts(evolving_data(problem, positions));
    double volume = 1;
    for (int axis = 0; axis < problem.dimensions(); ++axis) volume *= problem.mesh_along(axis).length();
    Vector weights(data.rows());
    for (Eigen::Index p = 0; p < data.rows(); ++p)
        weights[p] = problem.geometry.weight(positions[p]) * volume / static_cast<double>(data.rows());
    return std::sqrt(data.size() > 0 ? (weights.transpose() * data.cwiseAbs2()).maxCoeff() : weights.sum());
}

}  // namespace lozenge
