#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "cli/analysis_options.hpp"
#include "cli/console.hpp"
#include "cli/plotter.hpp"
#include "cli/study_pictures.hpp"
#include "run/memory.hpp"
#include "run/reports/reports.hpp"
#include "run/set_up_log.hpp"

namespace lozenge::cli {
namespace {

std::string describe_waves(const WaveSpeeds& waves) {
    if (!waves.ill_posed.empty()) return "ever shorter waves grow ever faster: the PDE is ill-posed";
    if (!waves.hyperbolic) return "no greatest speed: the PDE is not hyperbolic";
    return waves.fastest > 0 ? fmt::format("speeds {:.6g}", fmt::join(waves.speeds, ", ")) : "nothing moves";
}

std::string describe_limit(double max_step, double dx) {
    if (std::isinf(max_step)) return "no limit";
    return max_step > 0 ? fmt::format("{:.10g} (Courant number {:.6g})", max_step, max_step / dx) : "none is stable";
}

std::string describe_singular_values(const Solvability& b, int stages) {
    std::vector<std::string> values;
    values.reserve(tabulated_courants.size());
    for (const double courant : tabulated_courants) {
        values.push_back(fmt::format("{:.4f} at λ = {}", b.singular_value_at(stages, courant), courant));
    }
    return fmt::format("smallest singular value {}", fmt::join(values, ", "));
}

std::string describe_bound(const Solvability& b, double step) {
    if (std::isinf(b.step_bound)) return "the force is constant, so a diamond has one solution at any step";
    return fmt::format("‖B⁻¹‖∞ = {:.4g} and |f′| ≤ {:.4g}, so a diamond is sure to have one solution if Δt < {:.4g}{}",
                       b.inverse_norm, b.lipschitz, b.step_bound, step < b.step_bound ? "" : " (longer steps may do)");
}

std::string check_text(const Job& job, const CheckReport& report) {
    std::string text;
    const auto line = [&](const char* label, const std::string& rest) { text += summary_line(label, rest); };
    const MethodChoice& method = report.method;
    const double step = method.discretisation.step;
    const double dx = job.problem.mesh.dx();
    line("Model",
         fmt::format("{}, with fields {}", model_name(job), fmt::join(job.problem.model->structure().fields, ", ")));
    line("Waves", describe_waves(report.waves));
    line("Method", fmt::format("{}: {}", method.name(), describe_method(job, method)));
    line("Step",
         fmt::format("{:.6g} (Courant number {:.4g}), {:.0f} steps", step, step / dx, step_count(method, job.time)));
    line("Largest step", describe_limit(method.max_step, dx));
    if (report.solvability) {
        line("Matrix B", describe_singular_values(*report.solvability, method.discretisation.stages));
        line("", describe_bound(*report.solvability, step));
    }
    if (report.plan) line("Memory", "about " + format_bytes(report.plan->memory_bytes));
    for (std::size_t i = 0; report.plan && i < job.outputs.size(); ++i) {
        line("Result", fmt::format("{}: {} frames, {}", job.outputs[i].file.string(),
                                   report.plan->frame_times[i].count(), format_bytes(result_bytes(*report.plan, i))));
    }
    if (!job.scan.empty()) line("Scan", fmt::format("{} points, each with such a result", scan_size(job)));
    text += "\n" + growth_table(report).text() + "\n";

    const auto grows = [](const StateGrowth& state) { return state.pde > 0; };
    if (!report.refusal.empty()) {
        line("Verdict",
             method.verdict == Verdict::stable ? "refused" : fmt::format("refused: {}", verdict_name(report)));
    } else if (std::any_of(report.states.begin(), report.states.end(), grows)) {
        line("Verdict", "solvable and stable; the PDE has growth of its own, which is no fault of the scheme");
    } else {
        line("Verdict", "solvable and stable");
    }
    return text;
}

int report_on_job(const Arguments& arguments) {
    const Context context{.threads = arguments.threads()};
    const Job job = job_to_analyse(arguments);
    const CheckReport report = check_job(job, context);
    if (const auto file = arguments.value("--plot")) {
        if (!report.solvability) {
            refuse(
                "--plot: it draws the matrix B, which only the diamond scheme for an undamped wave equation has. Leave "
                "it out.");
        }
        draw_picture(matrix_b_picture(*report.solvability, report.method.discretisation.stages), *file);
    }
    for (const std::string& note : job.notes) log_info(note);
    const bool is_sound = report.warnings.empty() && report.refusal.empty();
    if (const auto note = is_sound ? faster_mesh_note(job, report.method) : std::nullopt) log_info(*note);
    for (const std::string& warning : report.warnings) log_warning(warning);
    print_report(arguments, check_json(job, report, context), check_text(job, report));
    if (report.refusal.empty()) return exit_done;
    log_error(report.refusal.text());
    return exit_refused;
}

int run_check(const Arguments& arguments) try { return report_on_job(arguments); } catch (const Refusal& refusal) {
    if (!arguments.has("--json")) throw;
    log_error(refusal.what());
    print_json(invalid_job_json(refusal.what()));
    return exit_refused;
}

const Registration check_command(
    {.name = "check",
     .summary = "Say whether a job is valid, solvable and stable, and what it will take",
     .operands = {{"JOB", "The job, a JSON file"}},
     .options = {set_option(),
                 threads_option(),
                 {"--plot", "FILE",
                  "Draw the smallest singular value of a wave equation's matrix B (PNG, SVG or PDF)"}},
     .run = run_check,
     .rank = 1});

}  // namespace
}  // namespace lozenge::cli
