#include "schemes/fourier/interpolation.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace lozenge::fourier {
namespace {

/// θ/2. The longest wave spans a ring, or twice the distance between mirrors.
double half_phase(const AxisWaves& axis, double distance) {
    return std::numbers::pi * distance / (axis.length * (axis.is_periodic() ? 1 : 2));
}

std::array<double, 4> phases_of(double half, double waves) {
    return {std::sin(half), std::cos(half), std::sin(waves * half), std::cos(waves * half)};
}

}  // namespace

SeriesWeights::SeriesWeights(const AxisWaves& axis)
    : axis_(axis),
      waves_(2 * static_cast<double>(axis.modes()) - (axis.kind == AxisWaves::Kind::quarter_waves ? 0 : 1)) {
    for (std::int64_t j = 0; j < axis.points; ++j)
        of_points_.push_back(phases_of(half_phase(axis, axis.distance(j)), waves_));
}

void SeriesWeights::move_to(double coordinate) {
    distance_ = coordinate - axis_.left;
    const std::int64_t nearest = std::llround((distance_ - axis_.distance(0)) / axis_.spacing());
    const bool is_on_point =
        nearest >= 0 && nearest < axis_.points && coordinate == axis_.left + axis_.distance(nearest);
    point_here_ = is_on_point ? nearest : -1;
    if (!is_on_point) here_ = phases_of(half_phase(axis_, distance_), waves_);
    for (std::vector<double>& weights : weights_) weights.clear();
}

// Dirichlet's kernel sin(Nφ/2)/sin(φ/2) at φ = θ + side · θ_j. The addition theorem serves unless the denominator is
// small. Then φ is near 0 or ±2π, where the kernel repeats with the sign (−1)^(N − 1).
double SeriesWeights::kernel(std::int64_t point, double side) const {
    const Phases& there = of_points_[point];
    const double below = here_[0] * there[1] + side * here_[1] * there[0];
    if (std::abs(below) > 0.1) return (here_[2] * there[3] + side * here_[3] * there[2]) / below;
    const double period = axis_.length * (axis_.is_periodic() ? 1 : 2),
                 apart = distance_ + side * axis_.distance(point);
    const double turns = std::round(apart / period), half = half_phase(axis_, apart - turns * period);
    const double sign = turns != 0 && axis_.kind == AxisWaves::Kind::quarter_waves ? -1 : 1;
    return sign * (half == 0 ? waves_ : std::sin(waves_ * half) / std::sin(half));
}

double SeriesWeights::add_terms(double sum, bool is_odd, Strip range, const double* values) {
    if (point_here_ >= 0) return range.holds(point_here_) ? sum + values[point_here_ - range.first] : sum;
    std::vector<double>& weights = weights_[is_odd ? 1 : 0];
    for (auto j = std::ssize(weights); j < axis_.points; ++j) {
        const double of_image = axis_.is_periodic() ? 0 : (is_odd ? -1 : 1) * kernel(j, 1);
        weights.push_back((kernel(j, -1) + of_image) / round_trip_factor(axis_));
    }
    return std::inner_product(values, values + range.count, weights.begin() + range.first, sum);
}

Interpolation::Interpolation(const Transform& transform, std::span<const double> positions)
    : transform_(&transform), weights_(transform.basis().axes.begin(), transform.basis().axes.end()) {
    const std::size_t dimensions = weights_.size(), last = dimensions - 1;
    int rank = 0;
    for (const std::vector<double>& given : transform.sharing().gather({positions.begin(), positions.end()})) {
        const std::size_t count = given.size() / dimensions;
        if (rank++ == transform.sharing().rank()) own_points_ = {std::ssize(points_), static_cast<std::int64_t>(count)};
        for (std::size_t p = 0; p < count; ++p) {
            WaveVector& point = points_.emplace_back();
            for (std::size_t axis = 0; axis < dimensions; ++axis) point[axis] = given[axis * count + p];
        }
    }
    const auto line_through = [&](WaveVector point) {
        point[last] = 0;
        return point;
    };
    lines_.resize(points_.size());
    std::transform(points_.begin(), points_.end(), lines_.begin(), line_through);
    std::sort(lines_.begin(), lines_.end());
    lines_.erase(std::unique(lines_.begin(), lines_.end()), lines_.end());
    lines_.shrink_to_fit();
    for (const WaveVector& point : points_) {
        line_of_point_.push_back(std::lower_bound(lines_.begin(), lines_.end(), line_through(point)) - lines_.begin());
    }
    by_last_coordinate_.resize(points_.size());
    std::iota(by_last_coordinate_.begin(), by_last_coordinate_.end(), 0);
    std::stable_sort(by_last_coordinate_.begin(), by_last_coordinate_.end(),
                     [&](std::int64_t a, std::int64_t b) { return points_[a][last] < points_[b][last]; });
}

// The values where each line crosses this process's slabs, line by line.
std::vector<double> Interpolation::along_lines(const std::vector<double>& values, Parity parity) {
    const std::vector<AxisWaves>& axes = transform_->basis().axes;
    if (axes.size() == 1) return values;
    const std::int64_t slabs = transform_->sharing().strip().count;
    std::vector<double> crossings, at_x(transform_->rows());
    for (std::size_t line = 0; line < lines_.size(); ++line) {
        if (line == 0 || lines_[line][0] != lines_[line - 1][0]) {
            weights_[0].move_to(lines_[line][0]);
            for (std::int64_t row = 0; row < transform_->rows(); ++row) {
                at_x[row] =
                    weights_[0].add_terms(0, is_odd(parity, 0), {0, axes[0].points}, &values[row * axes[0].points]);
            }
        }
        if (axes.size() == 3) weights_[1].move_to(lines_[line][1]);
        for (std::int64_t slab = 0; slab < slabs; ++slab) {
            crossings.push_back(axes.size() == 2 ? at_x[slab]
                                                 : weights_[1].add_terms(0, is_odd(parity, 1), {0, axes[1].points},
                                                                         &at_x[slab * axes[1].points]));
        }
    }
    return crossings;
}

// The sums along the last axis pass from each process to the next, so they have one order however it is split.
std::vector<std::vector<double>> Interpolation::of(const std::vector<std::vector<double>>& values,
                                                   std::span<const Parity> parities) {
    std::vector<std::vector<double>> fields(values.size());
    for (std::size_t k = 0; k < values.size(); ++k) fields[k] = along_lines(values[k], parities[k]);
    const int last = static_cast<int>(weights_.size()) - 1;
    const Strip slabs = transform_->sharing().strip();
    std::vector<double> sums(fields.size() * points_.size());
    transform_->sharing().in_turn(sums, [&] {
        double coordinate = NAN;
        for (const std::int64_t p : by_last_coordinate_) {
            if (points_[p][last] != coordinate) weights_[last].move_to(coordinate = points_[p][last]);
            for (std::size_t k = 0; k < fields.size(); ++k) {
                double& sum = sums[k * points_.size() + p];
                sum = weights_[last].add_terms(sum, is_odd(parities[k], last), slabs,
                                               &fields[k][line_of_point_[p] * slabs.count]);
            }
        }
    });
    for (std::size_t k = 0; k < fields.size(); ++k) {
        const double* const own = sums.data() + k * points_.size() + own_points_.first;
        fields[k] = std::vector<double>(own, own + own_points_.count);  // The crossings may be as large as the grid.
    }
    return fields;
}

}  // namespace lozenge::fourier
