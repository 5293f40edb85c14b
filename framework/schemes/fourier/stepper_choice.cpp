#include "schemes/fourier/stepper_choice.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "numerics/eigenvalues.hpp"
#include "problem/plane_waves.hpp"
#include "problem/typical_waves.hpp"
#include "schemes/fourier/splitting.hpp"

namespace lozenge::fourier {
namespace {

/// Some drifts go backwards in time, where damping makes waves grow.
bool is_strongly_damped(const Outline& outline) {
    const Problem& problem = outline.forcing.problem();
    return std::any_of(problem.damping.begin(), problem.damping.end(), [&](const auto& rate) {
        return rate && value_at(*rate, problem.focus, problem.start_time) > 2 * typical_frequency(problem);
    });
}

/// In one dimension, Gauss collocation gets by with far longer steps where the top modes are much faster than the
/// solution, since they would resonate with a splitting. But a large potential would slow its iteration.
bool gauss_is_cheaper(const Outline& outline, const Basis& basis) {
    const Problem& problem = outline.forcing.problem();
    if (problem.dimensions() > 1 || outline.forcing.depends_on_x() || outline.linear.writes.empty()) return false;
    const Frequencies top =
        pde_frequencies(problem.model->structure(), outline.linear.H0, basis.axes[0].nyquist_wavenumber());
    constexpr double much_faster = 30;
    return largest_magnitude(top) > much_faster * typical_frequency(problem);
}

}  // namespace

std::optional<ExplicitFlow> splitting_if_chosen(const Problem& problem, const Basis& basis,
                                                const SchemeOptions& options, std::optional<int> stages) {
    const std::string asked = options.contains("stepper") ? options.at("stepper") : "auto";
    const bool has_its_order = stages.value_or(splitting_stages) == splitting_stages;
    if (asked == "splitting" && !has_its_order) {
        refuse(
            "scheme.stages: the splitting has the order 6, which counts as {} stages, not {}. Leave the key out, or "
            "set scheme.stepper to \"gauss\".",
            splitting_stages, *stages);
    }
    if (asked == "gauss" || !has_its_order) return std::nullopt;

    const Outline outline(problem, basis, LinearPart::Medium::at_data);
    std::optional<ExplicitFlow> flow = explicit_flow(outline.forcing, basis, outline.linear, outline.reduction);
    if (asked == "splitting" && !flow) {
        refuse(
            "scheme.stepper: the splitting needs a nonlinear part whose own flow is explicit, and here {}. Use "
            "\"gauss\".",
            outline.forcing.has_drag()         ? "there is a layer, or damping that varies"
            : !outline.reduction.is_explicit() ? "the PDE has a constraint that the linear part cannot solve alone"
                                               : "it neither kicks fields that it does not read, nor turns a phase");
    }
    if (asked == "splitting" || !flow) return flow;
    if (is_strongly_damped(outline) || (!stages && gauss_is_cheaper(outline, basis))) return std::nullopt;
    return flow;
}

}  // namespace lozenge::fourier
