// The paper's map h, which `lozenge dispersion` shows for any job. One stage of the diamond scheme carries the PDE's
// wave (ξ, ω) = h(x, y) as a wave that gains the phases x over Δx and y over Δt.
#pragma once

#include <cmath>

namespace lozenge {

struct PlaneWave {
    double wavenumber = 0;
    double frequency = 0;
};
struct Phases {
    double x = 0;
    double y = 0;
};

/// It takes the open square (−π, π)² to the region |ξ²Δx² − ω²Δt²| < 16. A wave that leaves it through the top or the
/// bottom is unstable.
[[nodiscard]] inline PlaneWave map_h(Phases phases, double dx, double dt) {
    const double scale = 4 / (std::cos(phases.x / 2) + std::cos(phases.y / 2));
    return {scale * std::sin(phases.x / 2) / dx, scale * std::sin(phases.y / 2) / dt};
}

[[nodiscard]] inline Phases inverse_of_h(PlaneWave wave, double dx, double dt) {
    const double sum = 2 * std::atan((wave.wavenumber * dx + wave.frequency * dt) / 4);
    const double difference = 2 * std::atan((wave.wavenumber * dx - wave.frequency * dt) / 4);
    return {sum + difference, sum - difference};
}

}  // namespace lozenge
