#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "plugins/host/plugin.hpp"
#include "problem/radial.hpp"
#include "run/reports/reports.hpp"

namespace lozenge {
namespace {

/// In the order of `Verdict`.
constexpr std::array verdict_names{"stable", "ill-posed", "singular", "step too large", "unstable"};

Json solvability_json(const Solvability& b, int stages) {
    Json object{{"courant", b.courant},
                {"smallest_singular_value", b.smallest_singular_value},
                {"inverse_norm", b.inverse_norm},
                {"lipschitz", b.lipschitz},
                {"step_bound", b.step_bound}};
    for (const double courant : tabulated_courants) {
        object["smallest_singular_value_at"][fmt::format("{}", courant)] = b.singular_value_at(stages, courant);
    }
    return object;
}

}  // namespace

const char* verdict_name(const CheckReport& report) {
    return verdict_names.at(static_cast<int>(report.method.verdict));
}

double result_bytes(const RunPlan& plan, std::size_t output) {
    return plan.layouts[output].bytes(plan.frame_times[output].count());
}

DataTable growth_table(const CheckReport& report) {
    DataTable table{{{"x", "state at x", "{:.4g}"},
                     {"pde_growth", "PDE's growth rate", "{:.4g}"},
                     {"scheme_growth", "scheme's", "{:.4g}"},
                     {"spectral_radius", "spectral radius", "{:.6f}"}}};
    if (!report.states.front().scheme) table.columns[2].heading = table.columns[3].heading = "";
    for (const StateGrowth& state : report.states) {
        const SchemeGrowth growth = state.scheme.value_or(SchemeGrowth{NAN, NAN});
        table.rows.push_back({state.x, state.pde, growth.rate, growth.spectral_radius});
    }
    return table;
}

Json check_json(const Job& job, const CheckReport& report, const Context& context) {
    const MethodChoice& method = report.method;
    Json object{
        {"status", report.refusal.empty() ? "done" : "refused"},
        {"verdict", verdict_name(report)},
        {"plugin", job.plugin->description().name},
        {"method", method.name()},
        mesh_member(job, method),
        {"stages", method.discretisation.stages},
        {"step", method.discretisation.step},
        {"steps", static_cast<std::int64_t>(step_count(method, job.time))},
        {"max_step", method.max_step},
        {"solvable", method.verdict != Verdict::singular},
        {"stable", method.verdict == Verdict::stable},
        {"hyperbolic", report.waves.hyperbolic},
        {"wave_speeds", report.waves.speeds},
        {"states", growth_table(report).json()},
        {"matrix_b", report.solvability ? solvability_json(*report.solvability, method.discretisation.stages) : Json()},
        {"memory_bytes", report.plan ? Json(std::llround(report.plan->memory_bytes)) : Json()},
        {"outputs", Json::array()},
        {"scan_points", scan_size(job)},
        {"warnings", report.warnings}};
    if (job.problem.geometry.is_radial()) object["geometry"] = geometry_names.at(job.problem.geometry.power);
    if (!method.stepper.empty()) object["stepper"] = method.stepper;
    for (std::size_t i = 0; report.plan && i < job.outputs.size(); ++i) {
        object["outputs"].push_back({{"file", file_json(job.outputs[i].file, context.storage)},
                                     {"frames", report.plan->frame_times[i].count()},
                                     {"bytes", std::llround(result_bytes(*report.plan, i))}});
    }
    if (job.derivations) object["equation"] = job.typed_equation;
    if (!report.refusal.empty()) object["error"] = report.refusal.text(context.wording);
    return object;
}

Json invalid_job_json(const std::string& error) {
    return {{"status", "refused"}, {"verdict", "invalid"}, {"method", nullptr}, {"max_step", 0}, {"error", error}};
}

}  // namespace lozenge
