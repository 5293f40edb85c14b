#include "run/method.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "analysis/box_default_step.hpp"
#include "analysis/box_wall_check.hpp"
#include "analysis/interfaces.hpp"
#include "analysis/later_speeds.hpp"
#include "base/error.hpp"
#include "run/objections.hpp"
#include "scheme/box_scheme.hpp"
#include "scheme/diamond_scheme.hpp"

namespace lozenge {
namespace {

using Verdict = Stability::Verdict;

constexpr std::array<std::pair<Method, std::string_view>, 3> method_names{
    {{Method::diamond, "diamond"}, {Method::simple_diamond, "simple-diamond"}, {Method::box, "box"}}};

int default_stages(Method method) {
    if (method == Method::simple_diamond) return 1;
    return method == Method::box ? default_box_stages : Discretisation{}.stages;
}

Discretisation discretisation_for(const Job& job, Method method, double step, int threads) {
    const auto on_corners = [](const OutputSettings& output) {
        return output.points.kind == OutputPoints::Kind::corners;
    };
    return {.stages = job.scheme.stages.value_or(default_stages(method)),
            .step = step,
            .threads = threads,
            .plain_newton = job.scheme.solver == Solver::newton,
            .start = job.scheme.start,
            .corners = std::any_of(job.outputs.begin(), job.outputs.end(), on_corners)};
}

void require_supported(const Job& job) {
    if (job.scheme.method == Method::simple_diamond && job.scheme.stages.value_or(1) != 1) {
        refuse(
            "scheme.stages: the simple diamond scheme has one stage, not {}. Leave the key out, or use the method "
            "\"diamond\".",
            *job.scheme.stages);
    }
}

std::optional<double> given_step(const Job& job) {
    return job.time.courant ? *job.time.courant * job.problem.mesh.dx() : job.time.step;
}

/// Where the PDE is not hyperbolic the stable steps are tiny, and a job gets one only by asking for it.
double default_diamond_step(const Problem& problem, const Stability& stability) {
    const double dx = problem.mesh.dx();
    const double limit = std::min(stability.courant_limit(), dx / fastest_later_speed(problem));
    return share_of_limit * (std::isnormal(limit) ? limit : dx);
}

MethodChoice assess_diamond(const Job& job, Method method, const Stability& stability, int threads) {
    const std::optional<double> given = given_step(job);
    const double step = given ? *given : default_diamond_step(job.problem, stability);
    MethodChoice choice{method, discretisation_for(job, method, step, threads)};
    const Stability::Finding found = stability.judge(choice.discretisation.stages, step);
    choice.max_step = found.max_step;
    choice.verdict = found.verdict;
    choice.objection = objection_to(job, stability.waves(), found, step);
    if (found.verdict == Verdict::stable)
        choice.warnings = diamond_warnings(job, stability, found, choice.discretisation);
    return choice;
}

MethodChoice assess_box(const Job& job, const Stability& stability, int threads, std::string reason) {
    const bool ill_posed = !stability.waves().ill_posed.empty();
    std::optional<double> step = given_step(job);
    if (!step) step = ill_posed ? job.problem.mesh.dx() : default_box_step(job.problem, job.time.end);
    MethodChoice choice{.kind = Method::box,
                        .discretisation = discretisation_for(job, Method::box, *step, threads),
                        .max_step = ill_posed ? 0 : HUGE_VAL,
                        .verdict = ill_posed ? Verdict::ill_posed : Verdict::stable,
                        .reason = std::move(reason)};
    choice.objection = objection_to(job, stability.waves(), {choice.verdict}, *step);
    return choice;
}

/// The method that the job names.
MethodChoice assess_as_given(const Job& job, const Stability& stability, int threads) {
    if (job.scheme.method == Method::box) return assess_box(job, stability, threads, "");
    MethodChoice choice = assess_diamond(job, job.scheme.method, stability, threads);
    if (const auto x = find_interface(job.problem, job.time.end)) {
        choice.warnings.push_back(fmt::format(
            "scheme.method: the medium jumps near x = {:.4g}, where diamonds shed parasitic waves that no mesh "
            "removes. Smooth it over a few cells, or use the method \"box\".",
            *x));
    }
    return choice;
}

/// Diamonds, unless they fail at every practical step. A step that merely outruns the waves stays an objection.
MethodChoice assess_automatically(const Job& job, const Stability& stability, int threads) {
    if (stability.waves().ill_posed.empty() && !stability.waves().hyperbolic) {
        return assess_box(job, stability, threads,
                          "the waves of this equation have no greatest speed, so diamonds are unstable or singular at "
                          "any practical step");
    }
    MethodChoice choice = assess_diamond(job, Method::diamond, stability, threads);
    if (choice.verdict == Verdict::singular) {
        return assess_box(job, stability, threads, "the equations of a diamond are singular for this model");
    }
    if (choice.verdict == Verdict::parasitic) {
        return assess_box(job, stability, threads, "on diamonds a wave that the PDE does not have would grow");
    }
    if (choice.verdict != Verdict::stable) return choice;
    if (const auto x = find_interface(job.problem, job.time.end)) {
        return assess_box(
            job, stability, threads,
            fmt::format("the medium jumps near x = {:.4g}, where diamonds would shed parasitic waves", *x));
    }
    choice.reason = "the waves have a greatest speed, and diamonds are stable";
    return choice;
}

}  // namespace

std::string_view method_name(Method method) {
    for (const auto& [known, name] : method_names) {
        if (known == method) return name;
    }
    return "auto";
}

Method method_named(std::string_view name) {
    for (const auto& [method, known] : method_names) {
        if (known == name) return method;
    }
    return Method::automatic;
}

double MethodChoice::step_count(const TimeSettings& time) const {
    return std::ceil(steps_between(time.start, time.end, discretisation.step));
}

MethodChoice assess_method(const Job& job, const Stability& stability, int threads) try {
    require_supported(job);
    MethodChoice choice = job.scheme.method == Method::automatic ? assess_automatically(job, stability, threads)
                                                                 : assess_as_given(job, stability, threads);
    require_countable_steps(job.time, choice.discretisation.step);
    return choice;
} catch (const Refusal& refusal) {
    refuse("{}: {}", job.file.string(), refusal.what());
}

MethodChoice assess_method(const Job& job, int threads) {
    return assess_method(job, Stability(job.problem, job.time.end), threads);
}

MethodChoice approved(const Job& job, MethodChoice method) {
    if (method.verdict == Verdict::stable) {
        if (method.kind == Method::box) check_box_walls(job.problem);
        return method;
    }
    if (method.verdict == Verdict::singular) refuse("{}", method.objection);
    if (!job.scheme.allow_unstable) refuse("{} To watch it blow up, pass --allow-unstable.", method.objection);
    method.warnings.push_back(method.objection + " It runs as asked, and the result is not to be trusted.");
    return method;
}

double scheme_bytes(const Problem& problem, const MethodChoice& method) {
    return method.kind == Method::box ? box_scheme_bytes(problem, method.discretisation.stages)
                                      : diamond_scheme_bytes(problem, method.discretisation);
}

std::unique_ptr<Integrator> make_integrator(const Problem& problem, const MethodChoice& method) {
    if (method.kind == Method::box) return make_box_scheme(problem, method.discretisation);
    if (method.kind == Method::simple_diamond) return make_simple_diamond_scheme(problem, method.discretisation);
    return make_diamond_scheme(problem, method.discretisation);
}

}  // namespace lozenge
