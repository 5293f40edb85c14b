#include "schemes/diamond/stability/objections.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "problem/plane_waves.hpp"
#include "run/frame_times.hpp"
#include "run/method.hpp"

namespace lozenge {
namespace {

const char* step_key(const TimeSettings& time) {
    return time.step ? "time.step" : time.courant ? "time.courant" : "time.end";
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

/// The highest frequency among the background's longest waves, which is set by a mass.
double background_frequency(const Stability& stability) {
    const Problem& problem = stability.problem();
    const Frequencies roots =
        pde_frequencies(problem.model->structure(), stability.states().front().jacobian, 1 / problem.mesh.length());
    double frequency = 0;
    for (const std::complex<double> root : roots) frequency = std::max(frequency, std::abs(root.real()));
    return frequency;
}

}  // namespace

std::string objection_to(const Job& job, const WaveSpeeds& waves, const Stability::Finding& found, double step) {
    using Verdict = Stability::Verdict;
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

std::vector<std::string> diamond_warnings(const Job& job, const Stability& stability, const Stability::Finding& found,
                                          const Discretisation& settings) {
    std::vector<std::string> warnings;
    const double gain = std::exp(found.added_growth * (job.time.end - job.time.start));
    if (gain > 10) {
        warnings.push_back(fmt::format(
            "scheme.method: a wave that the PDE does not have grows like exp({:.3g} t), which multiplies errors by up "
            "to {:.3g} in this run. Test the result with `lozenge converge`.",
            found.added_growth, gain));
    }
    // An implicit scheme stays stable at a step that misses the background's own oscillation, as with a stiff mass.
    const double frequency = background_frequency(stability);
    if (frequency * settings.step > 0.6 * (settings.stages + 1)) {
        warnings.push_back(fmt::format(
            "time.step: even the longest waves oscillate with the period {:.3g}, which a step of {:.3g} cannot follow. "
            "The run is stable, but their phase will be wrong. For accuracy set time.step to {:.2g} or less.",
            2 * std::numbers::pi / frequency, settings.step, 0.25 * settings.stages / frequency));
    }
    return warnings;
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

}  // namespace lozenge
