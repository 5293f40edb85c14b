#include "schemes/dispersion.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/eigenvalues.hpp"
#include "numerics/tableau.hpp"

namespace lozenge {
namespace {

constexpr std::complex<double> imaginary_unit{0, 1};

/// Takes from `multipliers` the one whose phase over a whole step is nearest `guess`, and returns that phase.
std::complex<double> take_nearest(std::vector<std::complex<double>>& multipliers, std::complex<double> guess) {
    const auto offset = [&](std::complex<double> multiplier) {
        return 2.0 * imaginary_unit * std::log(multiplier * std::exp(imaginary_unit * guess / 2.0));
    };
    // Of a growing and a decaying wave that have split from one, this prefers the first.
    const auto distance = [&](std::complex<double> multiplier) {
        const std::complex<double> away = offset(multiplier);
        return std::isfinite(away.imag()) ? std::abs(away.real()) + 0.1 * std::abs(away.imag()) - 1e-3 * away.imag()
                                          : HUGE_VAL;
    };
    const auto nearest = std::min_element(multipliers.begin(), multipliers.end(),
                                          [&](auto a, auto b) { return distance(a) < distance(b); });
    const std::complex<double> phase = guess + offset(*nearest);
    multipliers.erase(nearest);
    return phase;
}

}  // namespace

PlaneWave map_h(Phases phases, double dx, double dt) {
    const double scale = 4 / (std::cos(phases.x / 2) + std::cos(phases.y / 2));
    return {scale * std::sin(phases.x / 2) / dx, scale * std::sin(phases.y / 2) / dt};
}

Phases inverse_of_h(PlaneWave wave, double dx, double dt) {
    const double sum = 2 * std::atan((wave.wavenumber * dx + wave.frequency * dt) / 4);
    const double difference = 2 * std::atan((wave.wavenumber * dx - wave.frequency * dt) / 4);
    return {sum + difference, sum - difference};
}

Dispersion::Dispersion(const Structure& structure, Matrix jacobian, const DiamondMesh& mesh, Cells cells)
    : structure_(&structure),
      jacobian_(std::move(jacobian)),
      mesh_(mesh),
      cells_(cells),
      poles_(eigenvalues(gauss_tableau(mesh.stages).M.cast<double>().cast<std::complex<double>>())),
      symbol_(cells == Cells::diamonds ? DiamondSymbol::of(structure, jacobian_, mesh) : std::nullopt) {}

std::complex<double> Dispersion::gauss_phase(std::complex<double> phase) const {
    std::complex<double> sum = 0;
    for (const std::complex<double> pole : poles_) {
        sum += std::log(pole + imaginary_unit * phase) - std::log(pole - imaginary_unit * phase);
    }
    return -imaginary_unit * sum;
}

Dispersion::Carried Dispersion::carry(double wavenumber, std::size_t branch) const {
    const Frequencies roots = pde_frequencies(*structure_, jacobian_, wavenumber);
    const double over_dx = wavenumber * mesh_.dx;
    const std::complex<double> over_dt = branch < roots.size() ? roots[branch] * mesh_.dt : NAN;
    if (cells_ == Cells::boxes) return {gauss_phase(over_dx).real(), gauss_phase(over_dt)};
    const std::complex<double> sum = gauss_phase((over_dx + over_dt) / 2.0);
    const std::complex<double> difference = gauss_phase((over_dx - over_dt) / 2.0);
    return {(sum + difference).real(), sum - difference};
}

/// Goes out along a branch of the PDE to the wave that the scheme carries with this wavenumber, or else to the one
/// that comes nearest.
Dispersion::Carried Dispersion::follow(double wavenumber, std::size_t branch) const {
    if (wavenumber == 0) return {0, carry(0, branch).y, true};
    const auto progress = [&](const Carried& wave) { return wave.x / (wavenumber * mesh_.dx); };
    constexpr double stride = 1.1;
    constexpr int most_strides = 150;
    Carried best = carry(wavenumber / 8, branch);
    double low = 0;
    double high = wavenumber / 8;
    for (int k = 0; !(progress(best) >= 1); ++k) {
        if (k == most_strides) return best;
        low = std::exchange(high, high * stride);
        const Carried next = carry(high, branch);
        if (progress(next) > progress(best)) best = next;
    }
    for (int halving = 0; halving < 52; ++halving) {
        const double middle = (low + high) / 2;
        best = carry(middle, branch);
        (progress(best) < 1 ? low : high) = middle;
    }
    return {best.x, best.y, true};
}

// The map tells which of the symbol's many modes belongs to a branch. The frequency itself is the symbol's, which
// also holds for waves that grow or decay.
DispersionPoint Dispersion::at(double wavenumber) const {
    DispersionPoint point{wavenumber, {}, NAN};
    std::vector<std::complex<double>> multipliers;
    if (symbol_) multipliers = symbol_->multipliers(wavenumber * mesh_.dx);
    for (const std::complex<double> multiplier : multipliers) {
        point.spectral_radius = std::fmax(point.spectral_radius, std::abs(multiplier));
    }
    for (const std::complex<double> root : pde_frequencies(*structure_, jacobian_, wavenumber)) {
        const Carried wave = follow(wavenumber, point.branches.size());
        std::complex<double> phase = wave.reached ? wave.y : std::complex<double>(NAN, NAN);
        if (!multipliers.empty()) phase = take_nearest(multipliers, wave.y);
        point.branches.push_back({root, phase / mesh_.dt});
    }
    return point;
}

}  // namespace lozenge
