#include "run/restart.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/version.hpp"
#include "output/result_file.hpp"
#include "schemes/list.hpp"

namespace lozenge {

namespace {

/// A list of times may change, but the run cannot go back for a frame.
void require_past_frames(const Job& job, const OutputSettings& output, double now) {
    const TimeSettings& time = job.time;
    std::vector<double> written = frame_times_of(output.file);
    for (double& t : written) t = time.turned(t);
    const double resolution = time_resolution(time.start, time.end);
    for (const double t : output.times.value()) {
        const auto nearest = std::ranges::lower_bound(written, t - resolution);
        if (t >= now || (nearest != written.end() && *nearest <= t + resolution)) continue;
        refuse("{}: {}.times: the run has passed {} with no frame. Remove that time, or start again with --force.",
               job.file.string(), output.key, time.turned(t));
    }
}

}  // namespace

void write_checkpoint(const Job& job, const PreparedRun& run, const Ranks& ranks, Checkpoint checkpoint,
                      bool is_precious) {
    const Discretisation& settings = run.method.discretisation;
    const SavedState state = run.integrator->save();
    checkpoint.origin = provenance_of(job);
    checkpoint.derivations = derivations_of(job);
    checkpoint.lozenge_version = version();
    checkpoint.instruction_set = name_of(settings.instructions);
    checkpoint.method = run.method.name();
    checkpoint.stages = settings.stages;
    checkpoint.step = settings.step;
    checkpoint.progress = state.progress;
    for (const std::int64_t count : ranks.gather(std::ssize(state.values))) checkpoint.value_count += count;
    checkpoint.ends = ranks.gather(state.ends).back();
    std::copy_n(state.ends.begin(), state.ends.size() / 2, checkpoint.ends.begin());

    std::optional<CheckpointWriter> writer;
    if (ranks.is_first()) writer.emplace(checkpoint_file(job.outputs.front().file), checkpoint);
    ranks.collect([&](const Ranks::Sink& sink) { sink(0, state.values); },
                  [&](std::int64_t, std::span<const double> values) { writer->add(values); });
    if (writer) writer->commit(is_precious);
}

std::optional<Restart> Restart::find(Job& job, const Ranks& ranks) {
    Restart restart;
    restart.name_ = checkpoint_file(job.outputs.front().file).string();
    if (!ranks.share(ranks.is_first() && std::filesystem::exists(restart.name_))) return std::nullopt;
    if (ranks.is_first()) {
        restart.reader_ = std::make_unique<CheckpointReader>(restart.name_);
        restart.checkpoint_ = restart.reader_->checkpoint();
        restart.check(job);
        job.scheme.fitted_faces = fitted_faces_of(job.outputs.front().file);
    }
    restart.checkpoint_ = ranks.share(restart.checkpoint_);
    job.scheme.method = scheme_named(restart.checkpoint_.method);
    job.scheme.stages = static_cast<int>(restart.checkpoint_.stages);
    job.time.courant.reset();
    job.time.step = restart.checkpoint_.step;
    for (std::size_t i = 0; i < job.outputs.size(); ++i) job.outputs[i].every = restart.checkpoint_.outputs.at(i).every;
    return restart;
}

void Restart::check(const Job& job) const {
    require_same_job(checkpoint_.origin, name_, job, ResultKind::run);
    for (const OutputSettings& output : job.outputs) {
        if (exists(output.file)) continue;
        refuse("{}: its result {} is missing. Put it back, or start again with --force.", name_, output.file.string());
    }
    const TimeSettings& time = job.time;
    require_same_direction(NetcdfFile(job.outputs.front().file), job);
    if (time.end < checkpoint_.time) {
        refuse("{}: time.end: {} stands at t = {}, beyond {}. Give {} end, or start again with --force.",
               job.file.string(), name_, time.turned(checkpoint_.time), time.turned(time.end),
               time.backwards ? "an earlier" : "a later");
    }
    for (const OutputSettings& output : job.outputs) {
        if (output.times) require_past_frames(job, output, checkpoint_.time);
    }
    if (checkpoint_.derivations != derivations_of(job)) {
        refuse("{}: holds the fields of another form of the equation than {} does. Start again with --force.", name_,
               job.outputs.front().file.string());
    }
}

void Restart::restore(Integrator& integrator, const Ranks& ranks) const {
    const Strip strip = integrator.grid().strip();
    const std::int64_t per_slab = checkpoint_.value_count / integrator.grid().slabs();
    SavedState state{checkpoint_.progress,
                     std::vector<double>(ranks.size() == 1 ? checkpoint_.value_count : strip.count * per_slab),
                     checkpoint_.ends};
    ranks.deal(strip.first * per_slab, state.values,
               [&](std::int64_t offset, std::span<double> values) { reader_->read(offset, values); });
    try {
        integrator.restore(state);
    } catch (const Refusal& refusal) {
        refuse("{}: {} Start again with --force.", name_, refusal);
    }
}

std::vector<std::string> Restart::warnings(const Job& job, const Discretisation& settings) const {
    std::vector<std::string> found;
    const auto compare = [&](const char* what, std::string_view before, std::string_view now) {
        if (before == now) return;
        found.push_back(fmt::format(
            "{}: was written with {} {}, and this run has {}. Its last bits may differ from an unbroken run's.", name_,
            what, before, now));
    };
    compare("the instruction set", checkpoint_.instruction_set, name_of(settings.instructions));
    compare("Lozenge", checkpoint_.lozenge_version, version());
    compare("the plugin's build", checkpoint_.origin.plugin_sha256.substr(0, 12),
            provenance_of(job).plugin_sha256.substr(0, 12));
    return found;
}

}  // namespace lozenge
