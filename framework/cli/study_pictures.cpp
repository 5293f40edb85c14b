#include "cli/study_pictures.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

namespace lozenge::cli {
namespace {

Json plane_point(double x, double y) { return Json::array({x, y}); }

/// The PDE's real branches as one line with gaps. `place` gives the two coordinates of a wave.
template <class Place>
Json branch_line(const MapStudy& study, const std::vector<double>& phases, Place place) {
    Json line = Json::array();
    for (const std::vector<PlaneWave>& branch : real_branches(study, phases)) {
        for (const PlaneWave wave : branch) {
            const auto [x, y] = place(wave);
            line.push_back(plane_point(x, y));
        }
        line.push_back(plane_point(NAN, NAN));
    }
    return line;
}

/// The image under h of the lines of constant x and of constant y at these levels.
Json mapped_grid(const std::vector<double>& levels, double dx, double dt) {
    Json line = Json::array();
    for (const double level : levels) {
        for (const bool upright : {false, true}) {
            for (const double along : centred_grid(0.999 * std::numbers::pi, 101)) {
                const PlaneWave wave = map_h(upright ? Phases{level, along} : Phases{along, level}, dx, dt);
                line.push_back(plane_point(wave.wavenumber, wave.frequency));
            }
            line.push_back(plane_point(NAN, NAN));
        }
    }
    return line;
}

}  // namespace

Json matrix_b_picture(const Solvability& b, int most_stages) {
    constexpr int intervals = 40;
    Json curves = Json::array();
    for (int stages = 1; stages <= most_stages; ++stages) {
        Json line = Json::array();
        for (int k = 0; k <= intervals; ++k) {
            const double courant = static_cast<double>(k) / intervals;
            line.push_back(plane_point(courant, b.singular_value_at(stages, courant)));
        }
        curves.push_back(line);
    }
    return {{"kind", "matrix_b"}, {"curves", curves}};
}

Json convergence_picture(const ConvergenceReport& report) {
    const Study& study = report.study;
    const SchemeTraits& traits = study.method.scheme->traits();
    Json request{{"kind", "convergence"}, {"fields", Json::array()}, {"trials", Json::array()}};
    if (report.tolerance) request["tolerance"] = *report.tolerance;
    if (traits.most_stages == 1) request["scheme"] = std::string(traits.title);
    for (std::size_t k = 0; k < study.fields.size(); ++k) {
        request["fields"].push_back({{"name", report.studied_name(k)},
                                     {"exact", study.has_exact(study.fields[k])},
                                     {"has_order", study.fields[k].parts.front() == study.leading_field()}});
    }
    for (const TrialResult& trial : report.found.results) {
        Json errors = Json::array();
        for (const auto& measured : trial.errors) errors.push_back(measured.error);
        request["trials"].push_back({{"stages", trial.stages},
                                     {"order", study.method.scheme->order(trial.stages, study.on_corners)},
                                     {"step", trial.step},
                                     {"errors", errors}});
        if (study.of_points()) request["trials"].back()["points"] = study.counts_text(trial.cells);
    }
    return request;
}

Json dispersion_picture(const std::vector<DispersionCurve>& curves) {
    Json schemes = Json::array();
    for (const DispersionCurve& curve : curves) {
        Json points = Json::array();
        for (const DispersionPoint& point : curve.points) {
            Json branches = Json::array();
            for (const Branch& branch : point.branches) {
                branches.push_back({branch.pde.real(), branch.pde.imag(), branch.scheme.real(), branch.scheme.imag()});
            }
            // The spectral radius is that of half a step.
            points.push_back({{"wavenumber", point.wavenumber},
                              {"growth", 2 * std::log(point.spectral_radius) / curve.mesh.dt},
                              {"branches", branches}});
        }
        schemes.push_back(
            {{"stages", curve.mesh.stages}, {"dx", curve.mesh.dx}, {"dt", curve.mesh.dt}, {"points", points}});
    }
    return {{"kind", "dispersion"}, {"schemes", schemes}};
}

Json map_picture(const MapStudy& study) {
    constexpr double pi = std::numbers::pi;
    constexpr int drawn_points = 401;
    // These reach nearly every wavenumber, and are densest among the long waves.
    std::vector<double> all_phases = centred_grid(0.499 * pi, 4 * drawn_points);
    for (double& phase : all_phases) phase = 4 * std::tan(phase);
    Json maps = Json::array();
    for (const double courant : study.courants) {
        const double dt = courant * study.dx;
        maps.push_back(
            {{"courant", courant},
             {"phases",
              branch_line(study, all_phases, [&](PlaneWave wave) { return inverse_of_h(wave, study.dx, dt); })},
             {"waves", branch_line(study, centred_grid(map_reach, drawn_points), [](PlaneWave wave) { return wave; })},
             {"grid", mapped_grid(centred_grid(0.75 * pi, 7), study.dx, dt)},
             {"edge", mapped_grid({-pi, pi}, study.dx, dt)}});
    }
    return {{"kind", "map"}, {"dx", study.dx}, {"reach", map_reach}, {"maps", maps}};
}

}  // namespace lozenge::cli
