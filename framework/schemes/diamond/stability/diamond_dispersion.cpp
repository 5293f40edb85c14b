#include "schemes/diamond/stability/diamond_dispersion.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/eigenvalues.hpp"

namespace lozenge {
namespace {

/// Takes from `multipliers` the one whose phase over a whole step is nearest `guess`, and returns that phase.
std::complex<double> take_nearest(std::vector<std::complex<double>>& multipliers, std::complex<double> guess) {
    constexpr std::complex<double> i{0, 1};
    const auto offset = [&](std::complex<double> multiplier) {
        return 2.0 * i * std::log(multiplier * std::exp(i * guess / 2.0));
    };
    // The weights only rank three things. The phase counts most, and then the growth. Last, of a growing and a decaying
    // wave that have split from one, the first is preferred.
    constexpr double growth_weight = 0.1;
    constexpr double tie_break = 1e-3;
    const auto distance = [&](std::complex<double> multiplier) {
        const std::complex<double> away = offset(multiplier);
        return std::isfinite(away.imag())
                   ? std::abs(away.real()) + growth_weight * std::abs(away.imag()) - tie_break * away.imag()
                   : HUGE_VAL;
    };
    const auto nearest = std::min_element(multipliers.begin(), multipliers.end(),
                                          [&](auto a, auto b) { return distance(a) < distance(b); });
    const std::complex<double> phase = guess + offset(*nearest);
    multipliers.erase(nearest);
    return phase;
}

}  // namespace

DiamondDispersion::DiamondDispersion(const Structure& structure, const Matrix& jacobian, const Spacing& spacing,
                                     bool is_simple)
    : GaussDispersion(structure, jacobian, spacing),
      symbol_(DiamondSymbol::of(structure, jacobian, {spacing.dx, spacing.dt, spacing.stages, is_simple})) {}

// Along the two edges a wave gains the phases (ξΔx ± ωΔt)/2, and the collocation on each turns its own.
GaussDispersion::Carried DiamondDispersion::turned(double over_dx, std::complex<double> over_dt) const {
    const std::complex<double> sum = gauss_phase((over_dx + over_dt) / 2.0);
    const std::complex<double> difference = gauss_phase((over_dx - over_dt) / 2.0);
    return {(sum + difference).real(), sum - difference};
}

// The map tells which of the symbol's many modes belongs to a branch. The frequency itself is the symbol's, which
// also holds for waves that grow or decay.
DispersionPoint DiamondDispersion::at(double wavenumber) const {
    DispersionPoint point = GaussDispersion::at(wavenumber);
    if (!symbol_) return point;
    std::vector<std::complex<double>> multipliers = symbol_->multipliers(wavenumber * spacing().dx);
    point.spectral_radius = largest_magnitude(multipliers);
    for (std::size_t branch = 0; branch < point.branches.size() && !multipliers.empty(); ++branch) {
        point.branches[branch].scheme = take_nearest(multipliers, follow(wavenumber, branch).y) / spacing().dt;
    }
    return point;
}

}  // namespace lozenge
