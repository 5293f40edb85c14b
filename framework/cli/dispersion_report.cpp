#include "cli/dispersion_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lozenge::cli {
namespace {

/// One line through every branch in turn, with gaps between them.
template <class Value>
plot::Curve over_branches(const DispersionCurve& curve, Value value) {
    std::size_t branches = 0;
    for (const DispersionPoint& point : curve.points) branches = std::max(branches, point.branches.size());
    plot::Curve line;
    for (std::size_t b = 0; b < branches; ++b) {
        for (const DispersionPoint& point : curve.points) {
            line.x.push_back(point.wavenumber);
            line.y.push_back(b < point.branches.size() ? value(point.branches[b]) : NAN);
        }
        line.x.push_back(NAN);
        line.y.push_back(NAN);
    }
    return line;
}

plot::Curve scheme_growth_curve(const DispersionCurve& curve) {
    plot::Curve line;
    for (const DispersionPoint& point : curve.points) {
        double rate = 2 * std::log(point.spectral_radius) / curve.mesh.dt;
        for (const Branch& branch : point.branches) rate = std::fmax(rate, branch.scheme.imag());
        line.x.push_back(point.wavenumber);
        line.y.push_back(rate);
    }
    return line;
}

}  // namespace

plot::Figure dispersion_figure(const std::vector<DispersionCurve>& curves) {
    const plot::Axis across{.label = plot::tex("wavenumber $ξ$")};
    plot::Panel frequency{.x = across, .y = {.label = "frequency"}};
    plot::Panel error{.x = across, .y = {.label = plot::tex("error $|Ω - ω|$"), .log = true}};
    plot::Panel growth{.x = across, .y = {.label = "rate of growth"}};
    const auto add = [](plot::Panel& panel, plot::Curve line, const plot::Curve& style) {
        panel.curves.push_back(style);
        panel.curves.back().x = std::move(line.x);
        panel.curves.back().y = std::move(line.y);
    };
    const plot::Curve pale{.colour = plot::Colour{0.75, 0.75, 0.75}, .width = 3.5};
    add(frequency, over_branches(curves.back(), [](const Branch& branch) { return branch.pde.real(); }), pale);
    add(growth, over_branches(curves.back(), [](const Branch& branch) { return branch.pde.imag(); }), pale);
    frequency.curves.back().name = "PDE";

    bool grows = false;
    for (std::size_t k = 0; k < curves.size(); ++k) {
        const DispersionCurve& curve = curves[k];
        const plot::Curve style{.colour = plot::palette(k)};
        add(frequency, over_branches(curve, [](const Branch& branch) { return branch.scheme.real(); }), style);
        frequency.curves.back().name =
            plot::tex(fmt::format("$r = {}$, $λ = {:.3g}$", curve.mesh.stages, curve.mesh.dt / curve.mesh.dx));
        add(error, over_branches(curve, [](const Branch& branch) { return std::abs(branch.scheme - branch.pde); }),
            style);
        add(growth, scheme_growth_curve(curve), style);
        for (const double rate : growth.curves.back().y) grows = grows || std::abs(rate) * curve.mesh.dt > 2e-3;
    }
    if (grows) return {.columns = 3, .panels = {frequency, error, growth}, .width = 750, .height = 240};
    return {.columns = 2, .panels = {frequency, error}};
}

}  // namespace lozenge::cli
