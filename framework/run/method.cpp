#include "run/method.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/box_default_step.hpp"
#include "analysis/box_wall_check.hpp"
#include "analysis/interfaces.hpp"
#include "analysis/later_speeds.hpp"
#include "analysis/plane_waves.hpp"
#include "base/error.hpp"
#include "run/frame_times.hpp"
#include "scheme/box_scheme.hpp"
#include "scheme/diamond_scheme.hpp"
#include "scheme/forcing.hpp"
#include "scheme/principal_part.hpp"

namespace lozenge {
namespace {

using Verdict = Stability::Verdict;

constexpr double share_of_limit = 0.7;

Discretisation discretisation_for(const Job& job, double step, int threads) {
    const auto on_corners = [](const OutputSettings& output) {
        return output.points.kind == OutputPoints::Kind::corners;
    };
    return {.stages = stages_for(job),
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

const char* step_key(const TimeSettings& time) {
    return time.step ? "time.step" : time.courant ? "time.courant" : "time.end";
}

double given_step(const Job& job, double otherwise) {
    return job.time.step ? *job.time.step : job.time.courant ? *job.time.courant * job.problem.mesh.dx() : otherwise;
}

void require_countable_steps(const TimeSettings& time, double step) {
    constexpr double most_steps = 1e11;
    const double steps = (time.end - time.start) / step;
    if (!(steps <= most_steps)) {
        refuse(
            "{}: the run would take {:.3g} steps of {:.3g}, and the limit is {:g}. Take longer steps, or end sooner.",
            step_key(time), steps, step, most_steps);
    }
    if (step < time_resolution(time.start, time.end)) {
        refuse("time.start: a step of {:.3g} is lost in the round-off of times near {}. Start nearer 0.", step,
               time.end);
    }
}

std::string parasite_objection(const Job& job, const WaveSpeeds& waves, const Stability::Finding& found, double step) {
    const std::string rate = found.added_growth > 0 ? fmt::format(" like exp({:.3g} t)", found.added_growth) : "";
    const std::string limit =
        found.max_step > 0 ? fmt::format("The largest stable step is time.step = {:.3g}, which takes {:.3g} steps",
                                         found.max_step, (job.time.end - job.time.start) / found.max_step)
                           : "No step is stable";
    return fmt::format(
        "scheme.method: the diamond scheme is unstable here{}. At a step of {:.6g} a wave that the PDE does not have "
        "grows{}. {}. Use the method \"box\".",
        waves.hyperbolic ? "" : ", since the waves of this equation have no greatest speed", step, rate, limit);
}

std::string objection_to(const Job& job, const WaveSpeeds& waves, const Stability::Finding& found, double step) {
    switch (found.verdict) {
        case Verdict::ill_posed:
            return fmt::format(
                "model: the PDE is ill-posed as an initial value problem. {}, so ever shorter waves grow ever faster, "
                "and no mesh or step can help. Check the signs in K, L and S.",
                waves.ill_posed);
        case Verdict::singular:
            return "scheme.method: the equations of a diamond are singular for this model, so the diamond scheme "
                   "cannot solve it. Check K, L and S, or use the method \"box\".";
        case Verdict::outrun:
            return fmt::format(
                "{}: a step of {:.10g} is above the stable limit, which is time.step = {:.10g}, or time.courant = "
                "{:.10g}. Waves of speed {:.6g} would outrun the diamonds. Lower it, or leave it out for {} of the "
                "limit.",
                step_key(job.time), step, found.max_step, found.max_step / job.problem.mesh.dx(), waves.fastest,
                share_of_limit);
        case Verdict::parasitic:
            return parasite_objection(job, waves, found, step);
        case Verdict::stable:
            break;
    }
    return "";
}

/// Where the PDE is not hyperbolic the stable steps are tiny, and a job gets one only by asking for it.
MethodChoice assess_diamond(const Job& job, const Stability& stability, int threads) {
    const double limit = std::min(stability.courant_limit(), job.problem.mesh.dx() / fastest_later_speed(job.problem));
    const double step = given_step(job, share_of_limit * (std::isnormal(limit) ? limit : job.problem.mesh.dx()));
    const Stability::Finding found = stability.judge(stages_for(job), step);
    MethodChoice choice{job.scheme.method == Method::simple_diamond ? "simple-diamond" : "diamond",
                        discretisation_for(job, step, threads), found.max_step, found.verdict,
                        objection_to(job, stability.waves(), found, step)};
    const double gain = std::exp(found.added_growth * (job.time.end - job.time.start));
    if (found.verdict == Verdict::stable && gain > 10) {
        choice.warnings.push_back(fmt::format(
            "scheme.method: a wave that the PDE does not have grows like exp({:.3g} t), which multiplies errors by up "
            "to {:.3g} in this run. Test the result with `lozenge converge`.",
            found.added_growth, gain));
    }
    // An implicit scheme stays stable at a step that misses the background's own oscillation, as with a stiff mass.
    double frequency = 0;
    for (const std::complex<double> root : pde_frequencies(
             job.problem.model->structure(), stability.states().front().jacobian, 1 / job.problem.mesh.length())) {
        frequency = std::max(frequency, std::abs(root.real()));
    }
    if (const int r = stages_for(job); found.verdict == Verdict::stable && frequency * step > 0.6 * (r + 1)) {
        choice.warnings.push_back(fmt::format(
            "time.step: even the longest waves oscillate with the period {:.3g}, which a step of {:.3g} cannot follow. "
            "The run is stable, but their phase will be wrong. For accuracy set time.step to {:.2g} or less.",
            2 * std::numbers::pi / frequency, step, 0.25 * r / frequency));
    }
    if (const auto x = find_interface(job.problem, job.time.end)) {
        choice.warnings.push_back(fmt::format(
            "scheme.method: the medium jumps near x = {:.4g}, where diamonds shed parasitic waves that no mesh "
            "removes. Smooth it over a few cells, or use the method \"box\".",
            *x));
    }
    return choice;
}

MethodChoice assess_box(const Job& job, const Stability& stability, int threads, std::string reason) {
    const bool ill_posed = !stability.waves().ill_posed.empty();
    const double usual = job.time.step || job.time.courant || ill_posed ? job.problem.mesh.dx()
                                                                        : default_box_step(job.problem, job.time.end);
    MethodChoice choice{"box", discretisation_for(job, given_step(job, usual), threads), HUGE_VAL};
    choice.reason = std::move(reason);
    if (ill_posed) {
        choice.max_step = 0;
        choice.verdict = Verdict::ill_posed;
        choice.objection = objection_to(job, stability.waves(), {choice.verdict}, 0);
    } else {
        check_box_walls(job.problem);
    }
    return choice;
}

/// Whether the PDE's waves have no greatest speed. Unlike `Stability`, this is cheap enough to ask at any time.
bool is_dispersive(const Problem& problem) {
    const Structure& structure = problem.model->structure();
    const std::vector<double> x{problem.mesh.position(0, 0.5)};
    return !principal_part(structure, HiddenConstraints(structure),
                           jacobian_at(initial_jacobians(problem, x, problem.start_time), 0));
}

bool is_meant_for_boxes(const Job& job) {
    if (job.scheme.method != Method::automatic) return job.scheme.method == Method::box;
    return is_dispersive(job.problem) || find_interface(job.problem, job.time.end);
}

/// Diamonds, unless they fail at every practical step. A step that merely outruns the waves stays an objection.
MethodChoice assess_automatically(const Job& job, const Stability& stability, int threads) {
    if (stability.waves().ill_posed.empty() && !stability.waves().hyperbolic) {
        return assess_box(job, stability, threads,
                          "the waves of this equation have no greatest speed, so diamonds are unstable or singular at "
                          "any practical step");
    }
    MethodChoice choice = assess_diamond(job, stability, threads);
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

int stages_for(const Job& job) {
    if (job.scheme.method == Method::simple_diamond) return 1;
    if (job.scheme.stages) return *job.scheme.stages;
    return is_meant_for_boxes(job) ? default_box_stages : Discretisation{}.stages;
}

double scheme_bytes(const Job& job, int threads) {
    if (is_meant_for_boxes(job)) return box_scheme_bytes(job.problem, stages_for(job));
    return diamond_scheme_bytes(job.problem, discretisation_for(job, job.problem.mesh.dx(), threads));
}

MethodChoice assess_method(const Job& job, int threads) {
    require_supported(job);
    const Stability stability(job.problem, job.time.end);
    MethodChoice choice = job.scheme.method == Method::automatic ? assess_automatically(job, stability, threads)
                          : job.scheme.method == Method::box     ? assess_box(job, stability, threads, "")
                                                                 : assess_diamond(job, stability, threads);
    require_countable_steps(job.time, choice.discretisation.step);
    return choice;
}

MethodChoice choose_method(const Job& job, int threads) {
    MethodChoice choice = assess_method(job, threads);
    if (choice.verdict == Verdict::stable) return choice;
    if (choice.verdict == Verdict::singular) refuse("{}", choice.objection);
    if (!job.scheme.allow_unstable) refuse("{} To watch it blow up, pass --allow-unstable.", choice.objection);
    choice.warnings.push_back(choice.objection + " It runs as asked, and the result is not to be trusted.");
    return choice;
}

std::unique_ptr<Integrator> make_integrator(const Job& job, const MethodChoice& method) {
    if (method.name == "box") return make_box_scheme(job.problem, method.discretisation);
    return job.scheme.method == Method::simple_diamond ? make_simple_diamond_scheme(job.problem, method.discretisation)
                                                       : make_diamond_scheme(job.problem, method.discretisation);
}

}  // namespace lozenge
