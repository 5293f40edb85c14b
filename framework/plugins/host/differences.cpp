#include "plugins/host/differences.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace lozenge {
namespace {

constexpr double step_ratio = 4;
constexpr double round_off = std::numeric_limits<double>::epsilon();

struct SlopeEstimate {
    double slope;
    double error;
};

/// If the function is flat on the shortest steps, the first change that it makes: it may not resolve anything smaller.
double resolution_of(std::span<const double> values) {
    const auto change =
        std::find_if(values.rbegin(), values.rend(), [&](double value) { return value != values.back(); });
    const bool flat = change != values.rend() && change - values.rbegin() >= 4;
    return flat && std::isfinite(*change) ? std::abs(*change - values.back()) : 0;
}

/// Richardson's estimate from each step and the next, shortest first. Its error is the largest of three signs:
///  - its distance from the next estimate;
///  - noise: such distances at shorter steps, times those steps, which shows cancellation inside the function;
///  - sharpness: how far the claimed slopes are from a parabola here or at a shorter step, as at a kink or a ripple.
std::vector<SlopeEstimate> slope_estimates(std::span<const double> ladder, std::span<const double> values,
                                           std::span<const double> slopes, double claimed) {
    const auto width = [&](std::size_t k) { return ladder[2 * k] - ladder[2 * k + 1]; };
    const auto central = [&](std::size_t k) { return (values[2 * k] - values[2 * k + 1]) / width(k); };
    const auto bend = [&](std::size_t k) { return slopes[2 * k] + slopes[2 * k + 1] - 2 * claimed; };
    const auto extrapolated = [](const auto& quantity, std::size_t k) {
        return quantity(k + 1) + (quantity(k + 1) - quantity(k)) / (step_ratio * step_ratio - 1);
    };
    std::vector<SlopeEstimate> estimates;
    double sharpness = 0;
    double noise = resolution_of(values);
    for (std::size_t k = ladder.size() / 2 - 2; k-- > 0;) {
        const double slope = extrapolated(central, k);
        const double spread = std::abs(slope - extrapolated(central, k + 1));
        const double bent = std::abs(extrapolated(bend, k));
        if (!std::isfinite(spread + bent)) continue;
        sharpness = std::max(sharpness, bent);
        const double rounding = round_off * (std::abs(values[2 * k]) + std::abs(slope * ladder[2 * k]));
        noise = std::max(noise, spread * width(k + 2));
        estimates.push_back({slope, std::max({spread, (noise + rounding) / width(k + 1), sharpness})});
    }
    return estimates;
}

}  // namespace

std::vector<double> difference_ladder(double z, double smallest_scale) {
    constexpr std::size_t most_steps = 80;
    const double shortest = std::max(1e-11 * std::min(smallest_scale, 1.0), 4 * round_off * std::abs(z));
    std::vector<double> ladder;
    for (double h = 0.23 * std::max(std::abs(z), 1.0); h > shortest && ladder.size() < 2 * most_steps;
         h /= step_ratio) {
        ladder.insert(ladder.end(), {z + h, z - h});
    }
    return ladder;
}

std::optional<double> contradicting_slope(std::span<const double> ladder, std::span<const double> values,
                                          std::span<const double> slopes, double claimed) {
    const std::vector<SlopeEstimate> estimates = slope_estimates(ladder, values, slopes, claimed);
    if (estimates.empty()) return std::nullopt;
    const SlopeEstimate& best = *std::min_element(estimates.begin(), estimates.end(),
                                                  [](const auto& a, const auto& b) { return a.error < b.error; });
    const double gap = std::abs(claimed - best.slope);
    if (gap <= 100 * best.error + 1e-9 * std::abs(claimed)) return std::nullopt;
    // Short steps can miss a term that cancels, and long ones a ripple, and still look sure. A claim that is wrong is
    // wrong at every step.
    for (const SlopeEstimate& estimate : estimates) {
        if (std::abs(claimed - estimate.slope) + estimate.error < gap / 2) return std::nullopt;
    }
    return best.slope;
}

}  // namespace lozenge
