#include "cli/dispersion_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

namespace lozenge::cli {
namespace {

constexpr double half_turn = std::numbers::pi;
constexpr int drawn_points = 401;

void extend(plot::Curve& curve, double x, double y) {
    curve.x.push_back(x);
    curve.y.push_back(y);
}

/// Lines of constant x and of constant y at these levels, as they are or under h.
template <class Place>
plot::Curve square_grid(const std::vector<double>& levels, plot::Curve curve, Place place) {
    for (const double level : levels) {
        for (const bool upright : {false, true}) {
            for (const double along : centred_grid(0.999 * half_turn, 101)) {
                const auto [x, y] = place(upright ? Phases{level, along} : Phases{along, level});
                extend(curve, x, y);
            }
            extend(curve, NAN, NAN);
        }
    }
    return curve;
}

template <class Place>
std::vector<plot::Curve> square_and_grid(Place place) {
    return {
        square_grid(centred_grid(0.75 * half_turn, 7), {.colour = plot::Colour{0.7, 0.7, 0.7}, .width = 0.4}, place),
        square_grid({-half_turn, half_turn}, {.colour = plot::black, .width = 0.9}, place)};
}

plot::Label courant_label(double courant) { return plot::tex(fmt::format("$λ = {:.4g}$", courant)); }

plot::Panel domain_panel(const MapStudy& study) {
    const std::vector<plot::Tick> ticks{{-half_turn, plot::tex("$-π$")}, {0, "0"}, {half_turn, plot::tex("$π$")}};
    const auto axis = [&](const char* label) { return plot::Axis{plot::tex(label), false, -3.3, 3.3, ticks}; };
    plot::Panel panel{.title = plot::tex("The scheme's waves: the domain of $h$"),
                      .x = axis("$x$, the phase over $Δx$"),
                      .y = axis("$y$, the phase over $Δt$"),
                      .curves = square_and_grid([](Phases phases) { return phases; })};
    std::vector<double> phases = centred_grid(0.499 * half_turn, 4 * drawn_points);
    for (double& phase : phases) phase = 4 * std::tan(phase);
    const std::vector<std::vector<PlaneWave>> branches = real_branches(study, phases);
    for (std::size_t k = 0; k < study.courants.size(); ++k) {
        plot::Curve curve{.colour = plot::palette(k), .width = 1.6};
        for (const std::vector<PlaneWave>& branch : branches) {
            for (const PlaneWave wave : branch) {
                const auto [x, y] = inverse_of_h(wave, study.dx, study.courants[k] * study.dx);
                extend(curve, x, std::abs(x) <= half_turn && std::abs(y) <= half_turn ? y : NAN);
            }
            extend(curve, NAN, NAN);
        }
        panel.curves.push_back(curve);
    }
    return panel;
}

plot::Panel range_panel(const MapStudy& study, std::size_t k) {
    const double dx = study.dx;
    const double dt = study.courants[k] * dx;
    plot::Panel panel{.title = plot::tex("The range of $h$ at ") + courant_label(study.courants[k]),
                      .x = {plot::tex("$ξ$"), false, -map_reach / dx, map_reach / dx},
                      .y = {plot::tex("$ω$"), false, -map_reach / dt, map_reach / dt},
                      .curves = square_and_grid([&](Phases phases) { return map_h(phases, dx, dt); })};
    const std::vector<double> phases = centred_grid(map_reach, drawn_points);
    for (const double sign : {-1, 1}) {
        plot::Region& region = panel.regions.emplace_back();
        for (const double phase : phases) {
            region.x.push_back(phase / dx);
            (sign > 0 ? region.low : region.high)
                .push_back(sign * (std::sqrt(std::max(0.0, phase * phase - 16)) - 0.05) / dt);
            (sign > 0 ? region.high : region.low).push_back(sign * std::sqrt(phase * phase + 16) / dt);
        }
    }
    plot::Curve curve{.colour = plot::palette(k), .width = 1.6};
    for (const std::vector<PlaneWave>& branch : real_branches(study, phases)) {
        for (const PlaneWave wave : branch) extend(curve, wave.wavenumber, wave.frequency);
        extend(curve, NAN, NAN);
    }
    panel.curves.push_back(curve);
    return panel;
}

}  // namespace

plot::Figure map_figure(const MapStudy& study) {
    plot::Figure figure{.columns = 2, .panels = {domain_panel(study)}};
    for (std::size_t k = 0; k < study.courants.size(); ++k) figure.panels.push_back(range_panel(study, k));
    const std::size_t rows = (figure.panels.size() + 1) / 2;
    figure.width = 500;
    figure.height = 240 * static_cast<double>(rows);
    return figure;
}

}  // namespace lozenge::cli
