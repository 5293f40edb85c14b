#include "run/relaxed_state.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace lozenge {
namespace {

/// A name that the model has already gets the prefix "relax_".
void add_figure(ResultLayout& layout, std::string name, const std::string& meaning) {
    const auto is_in = [&](const auto& list) {
        return std::ranges::any_of(list, [&](const auto& each) { return each.name == name; });
    };
    while (is_in(layout.fields) || is_in(layout.quantities)) name.insert(0, "relax_");
    layout.quantities.push_back({name, meaning});
}

RelaxRequest relax_request(const RelaxSettings& settings) {
    RelaxRequest request{.tolerance = settings.tolerance};
    request.most_iterations = settings.most_iterations.value_or(request.most_iterations);
    request.held.reserve(settings.held.size());
    for (const auto& [name, value] : settings.held) request.held.push_back({name, value});
    return request;
}

void measure_state(RelaxedState& state) {
    const Relaxation& found = state.found;
    const double t = state.problem->start_time;
    found.state->sample_nodes(t, state.nodes);
    const Meter meter(*state.problem, found.state->grid());
    state.measurements = meter.totals(meter.block_sums(t, state.nodes, found.threads));
    state.measurements.insert(state.measurements.end(), found.multipliers.begin(), found.multipliers.end());
    state.measurements.insert(state.measurements.end(), {found.residual, static_cast<double>(found.iterations)});
}

}  // namespace

RunPlan plan_relaxation(const Job& job, int threads) {
    RunPlan plan = plan_run(job, assess_method(job, threads));
    std::ranges::fill(plan.frame_times, FrameTimes::only(job.time.start));
    for (ResultLayout& layout : plan.layouts) {
        for (const RelaxSettings::Held& held : job.relax.held)
            add_figure(layout, "multiplier_" + held.name, "multiplier of " + held.name);
        add_figure(layout, "residual", "residual");
        add_figure(layout, "iterations", "iterations");
    }
    return plan;
}

RelaxedState relaxed_state(const Job& job, const RunPlan& plan,
                           const std::function<bool(const RelaxProgress&)>& progress) try {
    Problem problem = job.problem;
    problem.mesh = plan.method.mesh;
    RelaxedState state{std::make_shared<const Problem>(std::move(problem))};
    std::vector<std::string> warnings = check_start(job, *state.problem, plan.method);

    RelaxRequest request = relax_request(job.relax);
    request.progress = progress;
    state.found = relax(*state.problem, plan.method, request);
    const RelaxOutcome outcome = state.found.outcome;
    if (outcome == RelaxOutcome::no_minimum || outcome == RelaxOutcome::not_converged)
        Message::own(state.found.cause).fail();

    warnings.insert(warnings.end(), state.found.warnings.begin(), state.found.warnings.end());
    state.warnings.reserve(warnings.size());
    for (const std::string& warning : warnings)
        state.warnings.push_back(fmt::format("{}: {}", job.file.string(), warning));
    if (state.is_finished()) measure_state(state);
    return state;
} catch (const Refusal& refusal) {
    refuse("{}: {}", job.file.string(), refusal);
} catch (const Failure& failure) {
    fail("{}: {}", job.file.string(), failure);
}

}  // namespace lozenge
