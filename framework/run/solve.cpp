#include "run/solve.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "base/counted.hpp"
#include "base/error.hpp"
#include "base/stopwatch.hpp"
#include "run/energy_warning.hpp"
#include "run/outputs.hpp"
#include "run/set_up_log.hpp"
#include "run/tolerance/tolerant_run.hpp"

namespace lozenge {
namespace {

void append_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
    warnings.insert(warnings.end(), more.begin(), more.end());
}

/// Every scheme for cells has the same blocks, so the ranks are dealt theirs before one is chosen.
Ranks ranks_sharing(const Job& job, Processes* processes) {
    const Ranks all(processes, job);
    if (!job.problem.mesh.of_points) return all.sharing(job.problem.mesh.cells, cells_per_block);
    const std::shared_ptr<const Grid> grid = scheme_for_points().grid(job.problem, {});
    return all.sharing(grid->slabs(), grid->slabs_per_block());
}

/// Every rank must call it.
std::vector<std::string> rank_warnings(const Ranks& ranks, const PreparedRun& run) {
    const Discretisation& settings = run.method.discretisation;
    std::vector<std::string> warnings;
    if (ranks.size() < ranks.launch().size) {
        const std::int64_t least = run.integrator->grid().slabs_per_block();
        const std::string share = run.method.mesh.of_points
                                      ? counted(least, "point") + " along " + axis_names[run.problem->dimensions() - 1]
                                      : counted(least, "cell");
        warnings.push_back(fmt::format("Only {} of the {} ranks can work, since each takes at least {}.", ranks.size(),
                                       ranks.launch().size, share));
    }
    append_warnings(warnings, thread_warnings(ranks.launch()));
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

}  // namespace

std::optional<SolvedRun> solve_job(Job& job, const Context& context) {
    if (context.processes != nullptr && context.threads > 1) {
        context.processes->require_threads(MpiThreads::funneled, fmt::format("--threads {}", context.threads));
    }
    if (job.tolerance && context.processes != nullptr && context.processes->launch().size > 1) {
        refuse(
            "{}: tolerance: a search for the mesh cannot be split across MPI ranks. Run it in one process, with "
            "--threads, or give the mesh. The points of a scan can be shared among ranks.",
            job.file.string());
    }
    const Ranks ranks = ranks_sharing(job, context.processes);
    job.scheme.on_several_ranks = ranks.size() > 1;
    if (ranks.is_idle()) {
        context.on_start();
        return std::nullopt;
    }

    const std::deque<Claim> claims = claim_outputs(job, ranks, context);
    if (job.tolerance) return solve_to_tolerance(job, ranks, context);
    return solve_on_mesh(job, ranks, context);
}

std::optional<SolvedRun> solve_on_mesh(Job& job, const Ranks& ranks, const Context& context, RunCheck* check) {
    const bool resuming = context.existing == Existing::resume;
    const std::optional<Restart> restart = resuming ? Restart::find(job, ranks) : std::nullopt;
    const Stopwatch stopwatch;
    const RunPlan plan = plan_run(job, assess_method(job, context.threads), ranks);
    std::vector<std::string> warnings = job.warnings;
    if (ranks.is_first()) append_warnings(warnings, check_output_sizes(job, plan, context, restart.has_value()));
    PreparedRun run = prepare_run(job, plan);
    run.check = check;
    append_warnings(warnings, run.warnings);
    append_warnings(warnings, rank_warnings(ranks, run));
    if (restart) {
        restart->restore(*run.integrator, ranks);
        append_warnings(warnings, restart->warnings(job, run.method.discretisation));
    }

    note_set_up(job, run.method, context);
    if (const auto note = run.warnings.empty() ? faster_mesh_note(job, run.method) : std::nullopt) context.note(*note);
    const std::optional<double> resumed_from =
        restart ? std::optional(job.time.turned(restart->checkpoint().time)) : std::nullopt;
    if (restart) context.note(fmt::format("Going on from t = {:.10g}, in {}.", *resumed_from, restart->name()));
    if (!restart && resuming) context.note("There is no checkpoint, so the job runs from its start.");
    for (const std::string& warning : warnings) context.warn(warning);

    context.on_start();
    Context keeping = context;
    keeping.warn = [&](const std::string& warning) { context.warn(warnings.emplace_back(warning)); };
    Recording recording = record_run(job, plan, run, ranks, restart, keeping);
    if (!ranks.is_first()) return std::nullopt;
    if (const std::optional<double> t = recording.outcome.stopped_at)
        context.note(fmt::format("The run stops at t = {}, where {}.", job.time.turned(*t), job.stop.value().text));
    for (std::size_t q = 0; q < run.meter.quantities().size(); ++q) {
        const Quantity& quantity = run.meter.quantities()[q];
        if (quantity.kind != Quantity::Kind::integral || std::isfinite(recording.outcome.histories[q].largest))
            continue;
        keeping.warn(fmt::format(
            "{}: integrals.{}: is not finite in some frame. Look for a root of a negative number, or for "
            "0/0 at a node, as in a slope of sqrt(x^2 + y^2) at the origin. Use if(...) to give it a value there.",
            job.file.string(), quantity.name));
    }
    if (const auto warning = energy_warning(job, run, recording.outcome)) keeping.warn(*warning);
    return SolvedRun{job,          std::move(run),  std::move(recording), warnings, stopwatch.seconds(),
                     ranks.size(), context.storage, resumed_from};
}

}  // namespace lozenge
