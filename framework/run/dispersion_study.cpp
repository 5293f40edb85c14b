#include "run/dispersion_study.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "problem/forcing.hpp"
#include "problem/natural_units.hpp"
#include "problem/reversal.hpp"
#include "problem/section.hpp"
#include "run/convergence_study.hpp"

namespace lozenge {
namespace {

void check_request(const DispersionRequest& request) {
    if (request.points < 2 || request.points > most_dispersion_points) {
        refuse("--points: {} cannot be used. Give a whole number from 2 to {}.", request.points,
               most_dispersion_points);
    }
    for (const double courant : request.courants) {
        if (!(courant > 0 && std::isfinite(courant)))
            refuse("--courant: {} cannot be used. Give a positive number.", courant);
    }
    for (const double wavenumber : request.wavenumbers) {
        if (!std::isfinite(wavenumber)) refuse("--wavenumbers: {} cannot be used. Give a number.", wavenumber);
    }
}

int axis_of_waves(const std::string& name, const Problem& problem) {
    const std::vector<std::string> known(axis_names.begin(), axis_names.begin() + problem.dimensions());
    const auto found = std::find(known.begin(), known.end(), name.empty() ? "x" : name);
    if (found != known.end()) return static_cast<int>(found - known.begin());
    refuse("--axis: the mesh has no axis \"{}\". Give {}.", name, fmt::format("{}", fmt::join(known, " or ")));
}

FrozenState state_to_linearise(std::optional<double> x, const Problem& problem) {
    if (!x) return frozen_states(problem).front();
    if (!(*x >= problem.mesh.left && *x <= problem.mesh.right)) {
        refuse("--at: {} lies outside the domain [{}, {}]. Move it inside.", *x, problem.mesh.left, problem.mesh.right);
    }
    return {*x, jacobian_at(initial_jacobians(problem, std::array{*x}), 0)};
}

Spacing spacing_of(const DispersionStudy& study, int stages, double courant) {
    return {study.setting.dx, courant * study.setting.dx, stages,
            study.steppers.empty() ? "" : study.steppers.at(stages)};
}

std::string stepper_with(int stages, Job job) {
    job.scheme.stages = stages;
    return assess_method(job, 0).stepper;
}

std::unique_ptr<Dispersion> relation_of(const DispersionStudy& study, int stages, double courant) {
    const MapStudy& setting = study.setting;
    return study.scheme->dispersion(*setting.structure, setting.jacobian, spacing_of(study, stages, courant));
}

}  // namespace

std::vector<double> centred_grid(double reach, int count) {
    std::vector<double> values;
    values.reserve(count);
    for (int k = 0; k < count; ++k) values.push_back(reach * (2 * k + 1 - count) / (count - 1));
    return values;
}

std::vector<std::vector<PlaneWave>> real_branches(const MapStudy& study, const std::vector<double>& phases) {
    std::vector<std::vector<PlaneWave>> branches;
    for (const double phase : phases) {
        const Frequencies roots = pde_frequencies(*study.structure, study.jacobian, phase / study.dx);
        branches.resize(std::max(branches.size(), roots.size()));
        for (std::size_t b = 0; b < roots.size(); ++b) {
            const bool is_real = std::abs(roots[b].imag()) <= 1e-7 * std::abs(roots[b]);
            branches[b].push_back({phase / study.dx, is_real ? roots[b].real() : NAN});
        }
    }
    return branches;
}

std::vector<DispersionCurve> DispersionStudy::curves(const std::vector<double>& given, int count) const {
    std::vector<DispersionCurve> all;
    for (const int r : stages) {
        std::vector<double> wavenumbers = given;
        const int nodes_per_cell = scheme->traits().takes_points ? 1 : r;
        for (int k = 0; given.empty() && k < count; ++k)
            wavenumbers.push_back(nodes_per_cell * std::numbers::pi / setting.dx * k / count);
        for (const double courant : setting.courants) {
            const std::unique_ptr<Dispersion> dispersion = relation_of(*this, r, courant);
            all.push_back({spacing_of(*this, r, courant)});
            for (const double wavenumber : wavenumbers) all.back().points.push_back(dispersion->at(wavenumber));
        }
    }
    return all;
}

DispersionStudy study_dispersion(const Job& job, const DispersionRequest& request) {
    check_request(request);
    const MethodChoice method = assess_method(job, 0);
    const int axis = axis_of_waves(request.axis, job.problem);
    const Problem natural =
        in_natural_units(section_along(job.time.backwards ? reversed_in_time(job.problem) : job.problem, axis));
    const FrozenState state = state_to_linearise(request.at, natural);
    DispersionStudy study{.request = request,
                          .model = natural.model,
                          .scheme = method.scheme,
                          .axis = axis,
                          .x = state.x,
                          .setting = {&natural.model->structure(), state.jacobian, natural.mesh.dx(), request.courants},
                          .stages = stage_counts(request.stages, job, {method.discretisation.stages}),
                          .warnings = job.warnings};
    if (!method.stepper.empty()) {
        for (const int stages : study.stages) study.steppers[stages] = stepper_with(stages, job);
    }
    if (request.courants.empty()) study.setting.courants = {method.discretisation.step / study.setting.dx};
    if (relation_of(study, study.stages.front(), study.setting.courants.front())->is_singular()) {
        study.warnings.emplace_back(
            "The equations of a diamond are singular for this model. The scheme has a dispersion relation, but cannot "
            "be run.");
    }
    return study;
}

}  // namespace lozenge
