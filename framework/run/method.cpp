#include "run/method.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "base/error.hpp"
#include "problem/natural_units.hpp"
#include "schemes/box/box_scheme.hpp"
#include "schemes/box/default_step.hpp"
#include "schemes/box/wall_check.hpp"
#include "schemes/diamond/diamond_scheme.hpp"
#include "schemes/diamond/stability/later_speeds.hpp"
#include "schemes/diamond/stability/objections.hpp"
#include "schemes/irregular_media.hpp"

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
    if (job.problem.mesh.unequal && job.scheme.method != Method::automatic && job.scheme.method != Method::box) {
        refuse("mesh.faces: diamonds need equal cells. Give mesh.domain and mesh.cells, or use the method \"box\".");
    }
}

std::optional<double> given_step(const Job& job) {
    return job.time.courant ? *job.time.courant * job.problem.mesh.dx() : job.time.step;
}

/// Where the PDE is not hyperbolic the stable steps are tiny, and a job gets one only by asking for it.
double default_diamond_step(const Stability& stability) {
    const Problem& problem = stability.problem();
    const double dx = problem.mesh.dx();
    const double limit = std::min(stability.courant_limit(), dx / fastest_later_speed(problem));
    return share_of_limit * (std::isnormal(limit) ? limit : dx / problem.scales.speed());
}

/// What every method is judged by.
struct Evidence {
    const Job& job;
    const Stability& stability;
    Irregularities irregular;
    int threads;
};

MethodChoice assess_diamond(const Evidence& evidence, Method method) {
    const auto& [job, stability, irregular, threads] = evidence;
    const std::optional<double> given = given_step(job);
    const double step = given ? *given : default_diamond_step(stability);
    MethodChoice choice{method, discretisation_for(job, method, step, threads), job.problem.mesh};
    const Stability::Finding found = stability.judge(choice.discretisation.stages, step);
    choice.max_step = found.max_step;
    choice.verdict = found.verdict;
    choice.objection = objection_to(job, stability.waves(), found, step);
    choice.warnings = jump_warnings(job.problem, irregular, std::nullopt);
    if (found.verdict != Verdict::stable) return choice;
    const std::vector<std::string> more = diamond_warnings(job, stability, found, choice.discretisation);
    choice.warnings.insert(choice.warnings.end(), more.begin(), more.end());
    return choice;
}

/// A staircase with many steps in each cell would swell the mesh beyond what the job asked for.
std::vector<double> jumps_to_fit(const Job& job, const Irregularities& irregular) {
    if (job.scheme.fitted_faces) return *job.scheme.fitted_faces;
    if (std::ssize(irregular.in_space) > 2 * job.problem.mesh.cells + 16) return {};
    std::vector<double> positions(irregular.in_space.size());
    std::transform(irregular.in_space.begin(), irregular.in_space.end(), positions.begin(), std::mem_fn(&Jump::at));
    return positions;
}

MethodChoice assess_box(const Evidence& evidence, std::string reason) {
    const auto& [job, stability, irregular, threads] = evidence;
    const bool ill_posed = !stability.waves().ill_posed.empty();
    std::optional<double> step = given_step(job);
    if (!step) {
        step = ill_posed ? job.problem.mesh.dx() / job.problem.scales.speed()
                         : default_box_step(stability.problem(), irregular, job.time.end);
    }
    const std::vector<double> jumps = jumps_to_fit(job, irregular);
    Problem fitted = job.problem;
    fitted.mesh = job.problem.mesh.fitted_to(jumps);
    MethodChoice choice{.kind = Method::box,
                        .discretisation = discretisation_for(job, Method::box, *step, threads),
                        .mesh = fitted.mesh,
                        .fitted_faces = jumps,
                        .max_step = ill_posed ? 0 : HUGE_VAL,
                        .verdict = ill_posed ? Verdict::ill_posed : Verdict::stable,
                        .warnings = jump_warnings(fitted, irregular, step),
                        .reason = std::move(reason)};
    choice.objection = objection_to(job, stability.waves(), {choice.verdict}, *step);
    return choice;
}

/// Whether the job asks for something that boxes lack.
bool insists_on_diamonds(const Job& job, const Discretisation& settings) {
    return settings.corners || settings.start != Start::initial || job.scheme.on_several_ranks;
}

/// Why boxes would be far more accurate than diamonds that are stable.
std::optional<std::string> boxes_advantage(const Evidence& evidence) {
    const Job& job = evidence.job;
    if (const auto trouble = diamonds_trouble(job.problem, evidence.irregular)) return trouble;
    if (evidence.irregular.in_time.empty()) return std::nullopt;
    const Jump& jump = evidence.irregular.in_time.front();
    const std::optional<double> step = given_step(job);
    if (step && !ends_a_step(job.problem, jump, *step)) return std::nullopt;
    return fmt::format("the medium jumps at t = {:.4g}, in {}, where a row of boxes can end and one of diamonds cannot",
                       jump.at, jump.key);
}

/// Diamonds, unless they fail at every practical step or lose their order. A step that merely outruns the waves stays
/// an objection.
MethodChoice assess_automatically(const Evidence& evidence) {
    const WaveSpeeds& waves = evidence.stability.waves();
    if (evidence.job.problem.mesh.unequal) return assess_box(evidence, "the job gives the faces of its cells");
    if (waves.ill_posed.empty() && !waves.hyperbolic) {
        return assess_box(evidence,
                          "the waves of this equation have no greatest speed, so diamonds are unstable or singular at "
                          "any practical step");
    }
    MethodChoice choice = assess_diamond(evidence, Method::diamond);
    if (choice.verdict == Verdict::singular)
        return assess_box(evidence, "the equations of a diamond are singular for this model");
    if (choice.verdict == Verdict::parasitic)
        return assess_box(evidence, "on diamonds a wave that the PDE does not have would grow");
    if (choice.verdict != Verdict::stable) return choice;
    const std::optional<std::string> advantage = boxes_advantage(evidence);
    if (advantage && !insists_on_diamonds(evidence.job, choice.discretisation)) return assess_box(evidence, *advantage);
    choice.reason = advantage ? "boxes have no corners, no other starts and no split across ranks"
                              : "the waves have a greatest speed, and diamonds are stable";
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
    const Evidence evidence{job, stability, find_irregularities(job.problem, job.time.end), threads};
    MethodChoice choice = job.scheme.method == Method::automatic ? assess_automatically(evidence)
                          : job.scheme.method == Method::box     ? assess_box(evidence, "")
                                                                 : assess_diamond(evidence, job.scheme.method);
    if (choice.kind != Method::box) require_finite_on_walls(job.problem, evidence.irregular);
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
        if (method.kind == Method::box) check_box_walls(in_natural_units(job.problem));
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
    return integrate_in_natural_units(problem, [&](const Problem& natural) {
        if (method.kind == Method::box) return make_box_scheme(natural, method.discretisation);
        if (method.kind == Method::simple_diamond) return make_simple_diamond_scheme(natural, method.discretisation);
        return make_diamond_scheme(natural, method.discretisation);
    });
}

}  // namespace lozenge
