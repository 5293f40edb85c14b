#include "run/relaxation.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>

#include "base/error.hpp"
#include "base/stopwatch.hpp"
#include "output/result_file.hpp"
#include "run/output_sampler.hpp"
#include "run/outputs.hpp"
#include "run/set_up_log.hpp"

namespace lozenge {
namespace {

void require_one_attempt(const Job& job, const Context& context) {
    if (context.processes != nullptr && context.processes->launch().size > 1) {
        refuse(
            "{}: one state is relaxed in one process, and only the points of a scan are shared among ranks. Start "
            "it without mpirun, and use --threads.",
            job.file.string());
    }
    if (context.existing == Existing::resume) {
        refuse(
            "{}: has no scan, and one relaxation keeps no checkpoint, so --resume has nothing to go on from. Leave "
            "it out.",
            job.file.string());
    }
}

void note_relaxation(const Job& job, const MethodChoice& method, const Context& context) {
    std::vector<std::string> held;
    held.reserve(job.relax.held.size());
    for (const auto& [name, value] : job.relax.held)
        held.push_back(value ? fmt::format("{} = {}", name, *value) : "the initial " + name);
    const std::string mesh = method.mesh.of_points
                                 ? fmt::format("points {}", fmt::join(mesh_counts(job.problem), " × "))
                                 : describe_method(job, method);
    context.note(fmt::format("{}, {}: relaxing with {} held", model_name(job), mesh,
                             held.empty() ? "nothing" : fmt::format("{}", fmt::join(held, " and "))));
    for (const std::string& note : job.notes) context.note(note);
}

/// The residual falls about evenly on a logarithmic scale, from 1 to the tolerance or to round-off.
double share_relaxed(double residual, double tolerance) {
    const double goal = std::max(tolerance, std::numeric_limits<double>::epsilon());
    return residual < 1 ? std::min(std::log(residual) / std::log(goal), 1.0) : 0;
}

/// So that an earlier result is not taken for the outcome of this job.
std::string fate_of_results(const Job& job, Storage storage) {
    if (storage == Storage::memory) return "";
    const std::filesystem::path& file = job.outputs.front().file;
    if (!exists(file)) return " Nothing was written.";
    return fmt::format(" Nothing was written, so {} is still the earlier result.", file.string());
}

void write_state(const RunPlan& plan, const Context& context, SolvedRelaxation& solved) {
    const Job& job = solved.job;
    const Frame frame = solved.state.frame();
    std::deque<ResultFile> files;
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        const ResultLayout& layout = plan.layouts[i];
        ResultFile& file = files.emplace_back(job, job.outputs[i], layout, plan.method, context.storage);
        OutputSampler sampler(job.problem, job.outputs[i].points, layout);
        sampler.sample(frame);
        file.begin_frame(frame.time);
        for (std::size_t field = 0; field < layout.fields.size(); ++field) {
            sampler.emit(frame, field, [&](std::int64_t offset, std::span<const double> values) {
                file.write_field(field, offset, values);
            });
        }
        file.end_frame(frame.measurements);
        if (context.storage == Storage::disk) file.flush();
    }
    if (context.storage == Storage::disk) remove_checkpoints(job);
    for (ResultFile& file : files) {
        file.publish();
        if (context.returns_results) solved.results.push_back(file.close_and_read());
        file.close();
    }
}

}  // namespace

SolvedRelaxation solve_relaxation(const Job& job, const Context& context) {
    require_one_attempt(job, context);
    const std::deque<Claim> claims = claim_outputs(job, Ranks(), context);
    const Stopwatch stopwatch;
    const RunPlan plan = plan_relaxation(job, context.threads);
    SolvedRelaxation solved{.job = job, .method = plan.method, .storage = context.storage};
    const auto warn = [&](const std::vector<std::string>& warnings) {
        for (const std::string& warning : warnings) context.warn(solved.warnings.emplace_back(warning));
    };
    const std::vector<std::string> of_outputs = check_output_sizes(job, plan, context, false);
    note_relaxation(job, plan.method, context);
    warn(job.warnings);
    warn(of_outputs);

    context.on_start();
    try {
        solved.state = relaxed_state(job, plan, [&](const RelaxProgress& now) {
            context.progress(share_relaxed(now.residual, job.relax.tolerance),
                             fmt::format("energy {:.8g}, residual {:.1e}", now.energy, now.residual));
            solved.signal = context.stop();
            return solved.signal == 0;
        });
    } catch (const Failure& failure) {
        fail("{}{}", failure, fate_of_results(job, context.storage));
    }
    warn(solved.state.warnings);
    if (solved.state.is_finished()) write_state(plan, context, solved);
    solved.seconds = stopwatch.seconds();
    return solved;
}

}  // namespace lozenge
