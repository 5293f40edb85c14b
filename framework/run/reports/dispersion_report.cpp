#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>
#include <tuple>

#include "run/reports/reports.hpp"

namespace lozenge {

DataTable dispersion_table(const std::vector<DispersionCurve>& curves) {
    const bool several = curves.size() > 1;
    DataTable table{{{"stages", several ? "stages" : ""},
                     {"courant", several ? "courant" : "", "{:.4g}"},
                     {"wavenumber", "ξ"},
                     {"branch", "branch"},
                     {"pde_frequency", "PDE's ω", "{:.8g}"},
                     {"pde_growth", "growth", "{:.6f}"},
                     {"scheme_frequency", "scheme's Ω", "{:.8g}"},
                     {"scheme_growth", "growth", "{:.6f}"},
                     {"error", "|Ω − ω|", "{:.2e}"},
                     {"spectral_radius", "spectral radius", "{:.6f}"}}};
    const bool has_steppers = !curves.front().mesh.stepper.empty();
    if (has_steppers) table.columns.push_back({"stepper", "stepper"});
    for (const auto& [mesh, points] : curves) {
        for (const DispersionPoint& point : points) {
            double number = 0;
            for (const auto& [pde, scheme] : point.branches) {
                table.rows.push_back({static_cast<double>(mesh.stages), mesh.dt / mesh.dx, point.wavenumber, ++number,
                                      pde.real(), pde.imag(), scheme.real(), scheme.imag(), std::abs(scheme - pde),
                                      point.spectral_radius});
                if (has_steppers) table.rows.back().emplace_back(mesh.stepper);
            }
        }
    }
    return table;
}

DataTable map_table(const MapStudy& study, int points) {
    constexpr double half_turn = std::numbers::pi;
    const double dx = study.dx;
    DataTable table{{{"courant", "courant", "{:.4g}"},
                     {"curve", "curve"},
                     {"x", "x", "{:.5f}"},
                     {"y", "y", "{:.5f}"},
                     {"wavenumber", "ξ"},
                     {"frequency", "ω"}}};
    const std::vector<std::vector<PlaneWave>> branches = real_branches(study, centred_grid(map_reach, points));
    for (const double courant : study.courants) {
        const auto add = [&](const std::string& curve, Phases phases, PlaneWave wave) {
            table.rows.push_back({courant, curve, phases.x, phases.y, wave.wavenumber, wave.frequency});
        };
        for (const auto& [side, upright, level] : {std::tuple("top", false, half_turn),
                                                   {"bottom", false, -half_turn},
                                                   {"left", true, -half_turn},
                                                   {"right", true, half_turn}}) {
            // The corners go to infinity.
            for (const double along : centred_grid(half_turn * (points - 1) / (points + 1), points)) {
                const Phases phases = upright ? Phases{level, along} : Phases{along, level};
                add(side, phases, map_h(phases, dx, courant * dx));
            }
        }
        for (std::size_t b = 0; b < branches.size(); ++b) {
            for (const PlaneWave wave : branches[b]) {
                if (!std::isnan(wave.frequency))
                    add(fmt::format("branch_{}", b + 1), inverse_of_h(wave, dx, courant * dx), wave);
            }
        }
    }
    return table;
}

Json dispersion_json(const DispersionStudy& study) {
    const DispersionRequest& request = study.request;
    const bool of_points = study.scheme->traits().takes_points;
    Json object{{"status", "done"},
                {"method", study.scheme->traits().name},
                {"x", study.x},
                {"dx", study.setting.dx},
                {"rows", dispersion_table(study.curves(request.wavenumbers, request.points)).json()},
                {"map", of_points ? Json::array() : map_table(study.setting, request.points).json()},
                {"warnings", study.warnings}};
    if (of_points) object["axis"] = axis_names[study.axis];
    return object;
}

}  // namespace lozenge
