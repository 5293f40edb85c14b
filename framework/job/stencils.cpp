#include "job/stencils.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace lozenge::input {
namespace {

// A wide stencil is stable only about its middle, and on even spacing. Elsewhere it would magnify noise.
constexpr std::ptrdiff_t width_at_ends = 8;
constexpr std::ptrdiff_t width_among_uneven = 6;

double round_off_of(std::span<const double> x) {
    return 8 * std::numeric_limits<double>::epsilon() * std::max(std::abs(x.front()), std::abs(x.back()));
}

double mean_spacing(std::span<const double> x) { return (x.back() - x.front()) / static_cast<double>(x.size() - 1); }

}  // namespace

bool is_evenly_spaced(std::span<const double> x) {
    const double spacing = mean_spacing(x), tolerance = round_off_of(x) + 1e-11 * spacing;
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (std::abs(x[i] - x.front() - static_cast<double>(i) * spacing) > tolerance) return false;
    }
    return true;
}

Stencils::Stencils(std::span<const double> x, std::size_t widest, std::optional<std::size_t> period)
    : x_(x),
      widest_(static_cast<std::ptrdiff_t>(widest)),
      period_(period),
      is_even_(is_evenly_spaced(x)),
      round_off_(round_off_of(x)) {}

void Stencils::find(double position, Stencil& stencil) const {
    stencil.points.clear();
    stencil.weights.clear();
    stencil.turns = 0;
    is_even_ ? find_among_even(position, stencil) : find_among_uneven(position, stencil);
}

std::ptrdiff_t Stencils::first_point(std::ptrdiff_t below, std::ptrdiff_t count) const {
    return std::clamp<std::ptrdiff_t>(below + 1 - count / 2, 0, std::ssize(x_) - count);
}

// In barycentric form, the weight of point k of m at the position s is in proportion to (−1)^k C(m − 1, k) / (s − k).
void Stencils::find_among_even(double position, Stencil& stencil) const {
    const std::ptrdiff_t size = std::ssize(x_);
    const double spacing = mean_spacing(x_), s = (position - x_.front()) / spacing;
    std::ptrdiff_t first = std::llround(s), count = 1;
    const bool on_point = std::abs(s - static_cast<double>(first)) * spacing <= 2 * round_off_;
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
        const double weight = count == 1 ? 1 : binomial / (s - static_cast<double>(point));
        stencil.points.push_back(wrapped);
        stencil.weights.push_back(weight);
        stencil.turns += weight * static_cast<double>(turns);
        sum += weight;
        binomial *= -static_cast<double>(count - 1 - k) / static_cast<double>(k + 1);
    }
    for (double& weight : stencil.weights) weight /= sum;
    stencil.turns /= sum;
}

void Stencils::find_among_uneven(double position, Stencil& stencil) const {
    const auto above = std::lower_bound(x_.begin(), x_.end(), position - round_off_);
    const bool on_point = above != x_.end() && *above <= position + round_off_;
    const std::ptrdiff_t count = on_point ? 1 : std::min(width_among_uneven, std::ssize(x_));
    const std::ptrdiff_t first = on_point ? above - x_.begin() : first_point(above - x_.begin() - 1, count);
    for (std::ptrdiff_t point = first; point < first + count; ++point) {
        double weight = 1;
        for (std::ptrdiff_t other = first; other < first + count; ++other) {
            if (other != point) weight *= (position - x_[other]) / (x_[point] - x_[other]);
        }
        stencil.points.push_back(point);
        stencil.weights.push_back(weight);
    }
}

}  // namespace lozenge::input
