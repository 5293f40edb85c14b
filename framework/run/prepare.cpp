#include "run/prepare.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/fields.hpp"
#include "analysis/initial_warnings.hpp"
#include "analysis/layer_warnings.hpp"
#include "analysis/periodicity_warnings.hpp"
#include "base/error.hpp"
#include "model/plugin.hpp"
#include "model/quick_check.hpp"
#include "run/memory.hpp"
#include "scheme/point_batch.hpp"

namespace lozenge {
namespace {

/// For the scheme, a frame at the Gauss nodes, and the positions and one frame of the outputs that have other points.
/// Refuses more than this rank can have.
double memory_needed(const Job& job, const RunPlan& plan, const Ranks& ranks) {
    const Problem& problem = job.problem;
    const double point_bytes = sizeof(double) * static_cast<double>(problem.model->structure().size());
    const double nodes = static_cast<double>(problem.mesh.cells) * plan.method.discretisation.stages;
    const MemoryLimit limit = available_memory("/", std::min(ranks.size(), launch().ranks_on_node));
    const double share = static_cast<double>(ranks.strip(problem.mesh).count) / static_cast<double>(problem.mesh.cells);
    double total = 0;
    const auto add = [&](double bytes, const std::string& key, std::int64_t count, const char* what) {
        total += share * bytes;
        if (total <= limit.bytes) return;
        refuse("{}: {} {} need about {} of memory, and only {} {}. Use fewer.", key, count, what, format_bytes(total),
               format_bytes(limit.bytes), limit.source);
    };
    add(scheme_bytes(problem, plan.method) + nodes * point_bytes, "mesh.cells", problem.mesh.cells, "cells");
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        const std::int64_t points = plan.layouts[i].on_nodes ? 0 : plan.layouts[i].points;
        constexpr double placing_bytes = 4 * sizeof(double);  // A position, and the scheme's note of where it lies.
        add(static_cast<double>(points) * (point_bytes + placing_bytes), job.outputs[i].key + ".points", points,
            "points");
    }
    return total;
}

/// Corner values exist only at whole steps. By default their frames are about a hundredth of the run apart.
FrameTimes corner_times(const TimeSettings& time, const OutputSettings& output, double step) {
    const double steps = (time.end - time.start) / step;
    if (!is_whole_step(time.start, time.end, step)) {
        refuse(
            "time.end: {}.points is \"corners\", which exist only at whole steps, and the run has {:.10g} steps. Set "
            "time.end to {}, or time.step to {}.",
            output.key, steps, time.start + std::ceil(steps) * step, (time.end - time.start) / std::ceil(steps));
    }
    const double every = output.every.value_or(std::max(1.0, std::round(steps / 100)) * step);
    const FrameTimes times(time.start, time.end, every, output.key);
    for (const std::int64_t frame : {std::int64_t{1}, times.count() - 2}) {
        if (is_whole_step(time.start, times[frame], step)) continue;
        refuse(
            "{}.every: \"corners\" exist only at whole steps, and {} is {:.10g} steps. Set it to {}, or leave it out.",
            output.key, every, every / step, std::max(1.0, std::round(every / step)) * step);
    }
    return times;
}

void check_plugin(const Job& job, const InitialSample& sample) try {
    check_model(*job.problem.model,
                PointBatch(job.problem, field_pointers(sample.z), sample.x, job.time.start).batch());
} catch (const Refusal& refusal) {
    refuse("model.plugin: \"{}\": {}", job.plugin->description().name, refusal.what());
}

}  // namespace

RunPlan plan_run(const Job& job, const MethodChoice& method, const Ranks& ranks) try {
    RunPlan plan{method};
    const int stages = method.discretisation.stages;
    const Meter meter(job.problem, stages);
    for (const OutputSettings& output : job.outputs) {
        plan.frame_times.push_back(output.points.kind == OutputPoints::Kind::corners
                                       ? corner_times(job.time, output, method.discretisation.step)
                                       : FrameTimes(job.time.start, job.time.end, output.every, output.key));
        plan.layouts.push_back(result_layout(job.problem, stages, output, meter.quantities()));
    }
    plan.memory_bytes = memory_needed(job, plan, ranks);
    ranks.wait_for_all();  // All look at the free memory before any takes its share.
    return plan;
} catch (const Refusal& refusal) {
    refuse("{}: {}", job.file.string(), refusal.what());
}

PreparedRun prepare_run(const Job& job, const RunPlan& plan, const Ranks& ranks) try {
    const Problem& problem = job.problem;
    const int stages = plan.method.discretisation.stages;
    const std::vector<FieldSurvey> surveys = survey_initial_data(problem, stages);
    const InitialSample sample = sample_initial_state(problem);
    check_plugin(job, sample);

    PreparedRun run{approved(job, plan.method), nullptr, Meter(problem, stages)};
    run.method.discretisation.neighbours = ranks.neighbours();
    run.integrator = make_integrator(problem, run.method);
    for (const std::vector<std::string>& found :
         {periodicity_warnings(problem, surveys), resolution_warnings(problem, stages, surveys),
          wall_warnings(problem, sample, job.time.end), layer_warnings(problem), ignored_data_warnings(problem, sample),
          run.method.warnings}) {
        for (const std::string& warning : found) {
            run.warnings.push_back(fmt::format("{}: {}", job.file.string(), warning));
        }
    }
    return run;
} catch (const Refusal& refusal) {
    refuse("{}: {}", job.file.string(), refusal.what());
}

}  // namespace lozenge
