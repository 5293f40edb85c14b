#include "job/stencils.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace lozenge::input {
namespace {

// A wide stencil is stable only about its middle, and on even spacing. Elsewhere it would magnify noise.
constexpr std::ptrdiff_t width_at_ends = 8;
constexpr std::ptrdiff_t width_among_uneven = 6;
constexpr std::ptrdiff_t width_among_smooth = 12;

double round_off_of(std::span<const double> x) {
    return 8 * std::numeric_limits<double>::epsilon() * std::max(std::abs(x.front()), std::abs(x.back()));
}

double mean_spacing(std::span<const double> x) { return (x.back() - x.front()) / static_cast<double>(x.size() - 1); }

/// A derivative at `position` of the Lagrange polynomial Π (x − node(j))/(node(k) − node(j)), over j ≠ k below `count`.
/// The factors are multiplied as Taylor series about the position.
template <class Node>
double lagrange_derivative(double position, std::ptrdiff_t k, std::ptrdiff_t count, int order, Node node) {
    std::vector<double> derivatives(order + 1);
    derivatives[0] = 1;
    for (std::ptrdiff_t j = 0; j < count; ++j) {
        if (j == k) continue;
        const double slope = 1 / (node(k) - node(j)), value = (position - node(j)) * slope;
        for (int n = order; n > 0; --n) derivatives[n] = derivatives[n] * value + n * derivatives[n - 1] * slope;
        derivatives[0] *= value;
    }
    return derivatives[order];
}

}  // namespace

bool is_evenly_spaced(std::span<const double> x) {
    const double spacing = mean_spacing(x), tolerance = round_off_of(x) + 1e-11 * spacing;
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (std::abs(x[i] - x.front() - static_cast<double>(i) * spacing) > tolerance) return false;
    }
    return true;
}

Stencils::Stencils(std::span<const double> x, std::size_t widest, std::optional<std::size_t> period, bool smooth)
    : x_(x),
      widest_(static_cast<std::ptrdiff_t>(widest)),
      period_(period),
      is_smooth_(smooth),
      is_even_(is_evenly_spaced(x)),
      round_off_(round_off_of(x)) {}

void Stencils::find(double position, Stencil& stencil, int order) const {
    stencil.points.clear();
    stencil.weights.clear();
    stencil.turns = 0;
    is_even_ ? find_among_even(position, stencil, order) : find_among_uneven(position, stencil, order);
}

std::ptrdiff_t Stencils::first_point(std::ptrdiff_t below, std::ptrdiff_t count) const {
    return std::clamp<std::ptrdiff_t>(below + 1 - count / 2, 0, std::ssize(x_) - count);
}

// In barycentric form, the weight of point k of m at the position s is in proportion to (−1)^k C(m − 1, k) / (s − k).
void Stencils::find_among_even(double position, Stencil& stencil, int order) const {
    const std::ptrdiff_t size = std::ssize(x_);
    const double spacing = mean_spacing(x_), s = (position - x_.front()) / spacing;
    std::ptrdiff_t first = std::llround(s), count = 1;
    const bool on_point = order == 0 && std::abs(s - static_cast<double>(first)) * spacing <= 2 * round_off_;
    if (!on_point || (!period_ && (first < 0 || first >= size))) {
        const auto below = static_cast<std::ptrdiff_t>(std::floor(s));
        const std::ptrdiff_t centred = 2 * std::min(below + 1, size - 1 - below);
        count = period_ ? widest_ : std::min(std::clamp(centred, width_at_ends, widest_), size);
        first = period_ ? below + 1 - count / 2 : first_point(below, count);
    }
    double binomial = 1, sum = 0;
    for (std::ptrdiff_t k = 0; k < count; ++k) {
        const std::ptrdiff_t point = first + k;
        const std::ptrdiff_t wrapped = period_ ? (point % *period_ + *period_) % *period_ : point;
        const std::ptrdiff_t turns = period_ ? (point - wrapped) / *period_ : 0;
        const auto node = [&](std::ptrdiff_t j) { return static_cast<double>(first + j); };
        const double weight = order > 0    ? lagrange_derivative(s, k, count, order, node)
                              : count == 1 ? 1
                                           : binomial / (s - node(k));
        stencil.points.push_back(wrapped);
        stencil.weights.push_back(weight);
        stencil.turns += weight * static_cast<double>(turns);
        sum += weight;
        binomial *= -static_cast<double>(count - 1 - k) / static_cast<double>(k + 1);
    }
    const double divisor = order > 0 ? std::pow(spacing, order) : sum;
    for (double& weight : stencil.weights) weight /= divisor;
    stencil.turns /= divisor;
}

void Stencils::find_among_uneven(double position, Stencil& stencil, int order) const {
    const auto above = std::lower_bound(x_.begin(), x_.end(), position - round_off_);
    const bool on_point = order == 0 && above != x_.end() && *above <= position + round_off_;
    const std::ptrdiff_t centred = 2 * std::min(above - x_.begin(), x_.end() - above);
    const std::ptrdiff_t width =
        is_smooth_ ? std::clamp(centred, width_at_ends, width_among_smooth) : width_among_uneven;
    const std::ptrdiff_t count = on_point ? 1 : std::min(width, std::ssize(x_));
    const std::ptrdiff_t first = on_point ? above - x_.begin() : first_point(above - x_.begin() - 1, count);
    for (std::ptrdiff_t point = first; point < first + count; ++point) {
        const auto node = [&](std::ptrdiff_t j) { return x_[first + j]; };
        double weight = order > 0 ? lagrange_derivative(position, point - first, count, order, node) : 1;
        for (std::ptrdiff_t other = first; order == 0 && other < first + count; ++other) {
            if (other != point) weight *= (position - x_[other]) / (x_[point] - x_[other]);
        }
        stencil.points.push_back(point);
        stencil.weights.push_back(weight);
    }
}

}  // namespace lozenge::input
