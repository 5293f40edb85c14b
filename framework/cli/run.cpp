#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/progress.hpp"
#include "cli/run_summary.hpp"
#include "cli/solving.hpp"
#include "plugins/host/plugin.hpp"
#include "run/energy_warning.hpp"
#include "run/signals.hpp"

namespace lozenge::cli {
namespace {

void log_set_up(const Job& job, const MethodChoice& method) {
    const PluginDescription& plugin = job.plugin->description();
    const double step = method.discretisation.step;
    log_info(fmt::format("{} {}, {} scheme: cells {}, stages {}, steps {:.0f} of {:.6g} (Courant number {:.4g})",
                         plugin.name, plugin.version, method.name(), method.mesh.cells, method.discretisation.stages,
                         step_count(method, job.time), step, step / job.problem.mesh.dx()));
    if (!method.reason.empty()) log_info(fmt::format("auto takes the {} scheme: {}.", method.name(), method.reason));
    if (!method.mesh.has_faces_of(job.problem.mesh)) {
        const std::vector<double>& faces = method.discretisation.fitted_faces;
        log_info(
            fmt::format("The mesh gets a face at each jump in the medium: x = {:.6g}{}.",
                        fmt::join(faces.begin(), faces.begin() + std::min<std::ptrdiff_t>(std::ssize(faces), 6), ", "),
                        faces.size() > 6 ? ", ..." : ""));
    }
    for (const std::string& note : job.notes) log_info(note);
    if (!job.scan.empty()) log_info("The job's scan is not used: this is one run, with the values that the job gives.");
}

void append_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
    warnings.insert(warnings.end(), more.begin(), more.end());
}

/// Every rank must call it.
std::vector<std::string> rank_warnings(const Ranks& ranks, const Discretisation& settings) {
    std::vector<std::string> warnings;
    if (ranks.size() < launch().size) {
        warnings.push_back(fmt::format("Only {} of the {} ranks can work, since each takes at least {} cells.",
                                       ranks.size(), launch().size, cells_per_block));
    }
    append_warnings(warnings, thread_warnings());
    // The results depend on the instruction set in their last bits, and so would then depend on the split.
    const std::vector<InstructionSet> sets = ranks.gather(settings.instructions);
    const auto [least, most] = std::minmax_element(sets.begin(), sets.end());
    if (*least != *most) {
        warnings.push_back(
            fmt::format("The ranks' processors differ. For results that repeat to the last bit, set LOZENGE_SIMD={}.",
                        name_of(*least)));
    }
    return warnings;
}

int run_job(const Arguments& arguments) {
    const int threads = arguments.threads();
    if (threads > 1) require_mpi_threads(MpiThreads::funneled, fmt::format("--threads {}", threads));
    const Existing existing = existing_results(arguments);
    Job job = job_to_solve(arguments);
    const Ranks ranks = Ranks(job).sharing(job.problem.mesh);
    job.scheme.on_several_ranks = ranks.size() > 1;
    if (ranks.is_idle()) {
        catch_stop_signals();
        return exit_done;
    }

    const std::deque<Claim> claims = ranks.is_first() ? claim_outputs(job, existing) : std::deque<Claim>();
    const std::optional<Restart> restart = existing == Existing::resume ? Restart::find(job, ranks) : std::nullopt;
    Progress progress;
    const RunPlan plan = plan_run(job, assess_method(job, threads), ranks);
    std::vector<std::string> warnings = job.warnings;
    if (ranks.is_first()) append_warnings(warnings, check_output_sizes(job, plan, restart.has_value()));
    PreparedRun run = prepare_run(job, plan);
    append_warnings(warnings, run.warnings);
    append_warnings(warnings, rank_warnings(ranks, run.method.discretisation));
    if (restart) {
        restart->restore(*run.integrator, ranks);
        append_warnings(warnings, restart->warnings(job, run.method.discretisation));
    }

    log_set_up(job, run.method);
    const double begun_at = restart ? restart->checkpoint().time : job.time.start;
    if (restart) log_info(fmt::format("Going on from t = {:.10g}, in {}.", begun_at, restart->name()));
    if (!restart && existing == Existing::resume) log_info("There is no checkpoint, so the job runs from its start.");
    for (const std::string& warning : warnings) log_warning(warning);

    catch_stop_signals();
    const auto show_progress = [&](double t) {
        if (!progress.is_due() || begun_at == job.time.end) return;
        progress.show((t - begun_at) / (job.time.end - begun_at), fmt::format("t = {:.6g}", t));
    };
    const auto warn = [&](const std::string& warning) { log_warning(warnings.emplace_back(warning)); };
    const Recording recording = record_run(job, plan, run, ranks, existing, restart, {show_progress, warn});
    if (!ranks.is_first()) return exit_done;
    if (const auto warning = energy_warning(job, run, recording.outcome)) warn(*warning);

    RunSummary summary{job, run, recording, warnings, progress.seconds(), ranks.size()};
    if (restart) summary.resumed_from = begun_at;
    print_report(arguments, summary.json(), summary.text());
    return recording.outcome.finished ? exit_done : exit_stopped_by(recording.signal);
}

const Registration run_command({.name = "run",
                                .summary = "Solve a job and write its result",
                                .operands = {{"JOB", "The job, a JSON file"}},
                                .options = solving_options(threads_option(),
                                                           "Go on from the checkpoint, if there is one"),
                                .run = run_job,
                                .rank = 0,
                                .uses_mpi = true});

}  // namespace
}  // namespace lozenge::cli
