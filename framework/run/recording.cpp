#include "run/recording.hpp"

#include <algorithm>
#include <deque>

#include "base/error.hpp"
#include "base/stopwatch.hpp"
#include "output/result_file.hpp"
#include "run/output_sampler.hpp"

namespace lozenge {
namespace {

class Recorder : public Observer {
public:
    Recorder(const Job& job, const RunPlan& plan, PreparedRun& run, const Ranks& ranks, const Context& context)
        : job_(job),
          plan_(plan),
          run_(run),
          ranks_(ranks),
          context_(context),
          first_frames_(job.outputs.size()),
          last_times_(job.outputs.size()) {
        recording_.outcome.histories.resize(run.meter.quantities().size());
        for (std::size_t i = 0; i < job.outputs.size(); ++i) {
            samplers_.emplace_back(job.problem, job.outputs[i].points, plan.layouts[i]);
        }
    }

    void begin() try {
        if (!ranks_.is_first()) return;
        for (std::size_t i = 0; i < job_.outputs.size(); ++i) {
            const OutputSettings& output = job_.outputs[i];
            if (context_.existing == Existing::resume && exists(output.file))
                require_result_of(job_, output, plan_.layouts[i]);
            files_.emplace_back(job_, output, plan_.layouts[i], run_.method, context_.storage);
        }
        if (is_on_disk()) remove_checkpoints(job_);
        for (ResultFile& file : files_) file.publish();
    } catch (const Failure& failure) {
        Message(failure).refuse();  // Nothing has been replaced yet.
    }

    void resume(const Restart& restart) {
        const std::vector<OutputMark>& marks = restart.checkpoint().outputs;
        resumed_ = true;
        begun_at_ = restart.checkpoint().time;
        recording_.outcome.histories = restart.checkpoint().histories;
        for (std::size_t i = 0; i < marks.size(); ++i) {
            last_times_[i] = marks[i].last_time;
            if (marks[i].file.records > 0) first_frames_[i] = plan_.frame_times[i].first_after(last_times_[i]);
            if (!ranks_.is_first()) continue;
            const ResultFile& file = files_.emplace_back(job_, job_.outputs[i], plan_.layouts[i]);
            if (file.holds(marks[i].file)) continue;
            refuse(
                "{}: does not hold the {} frames that {} was written after. Put back the result that belongs to it, or "
                "start again with --force.",
                job_.outputs[i].file.string(), marks[i].file.records, restart.name());
        }
        for (std::size_t i = 0; i < files_.size(); ++i) files_[i].rewind(marks[i].file);
        if (marks.front().file.records > 0 && last_times_.front() == begun_at_) test_stop_again();
        for (ResultFile& file : files_) file.record_stop(recording_.outcome.stopped_at);
        record_accuracy();
    }

    Recording record() {
        LoopOutcome& outcome = recording_.outcome;
        if (!outcome.finished) continue_time_loop(run_, plan_.frame_times, *this, ranks_, first_frames_, outcome);
        if (outcome.finished && run_.check != nullptr) run_.check->finish(run_);
        record_accuracy();
        for (ResultFile& file : files_) file.record_stop(outcome.stopped_at);
        if (outcome.finished) checkpoint(outcome.stopped_at.value_or(job_.time.end));
        for (ResultFile& file : files_) {
            if (context_.returns_results) recording_.results.push_back(file.close_and_read());
            file.close();
            recording_.frames.push_back(file.frames());
        }
        for (const SolveStatistics& each : ranks_.gather(run_.integrator->statistics())) {
            recording_.statistics.solves += each.solves;
            recording_.statistics.newton_solves += each.newton_solves;
            recording_.statistics.evaluations += each.evaluations;
            recording_.statistics.substeps = each.substeps;
            recording_.statistics.threads = std::max(recording_.statistics.threads, each.threads);
        }
        return std::move(recording_);
    }

    /// Closes the files after a failure, and says what they hold.
    std::string salvage() {
        std::string report;
        const auto attempt = [&](const auto& task) {
            try {
                task();
            } catch (const Failure& failure) {
                report += fmt::format(" {}", failure.what());
            }
        };
        attempt([&] { record_accuracy(); });
        for (std::size_t i = 0; is_on_disk() && i < files_.size(); ++i) {
            attempt([&] { files_[i].close(); });
            const std::filesystem::path& file = job_.outputs[i].file;
            const std::optional<double> last = last_frame_time(file);
            report += last ? fmt::format(" {} holds the frames up to t = {}.", file.string(), *last)
                           : fmt::format(" {} holds no frames.", file.string());
        }
        return report;
    }

private:
    struct Orders {
        int signal = 0;
        bool checkpoint_is_due = false;
    };

    /// A run that has stopped stays so, for as long as the job's condition holds at its last frame. One that was only
    /// broken off there may still owe a frame to some output, and goes on to the next.
    void test_stop_again() {
        LoopOutcome& outcome = recording_.outcome;
        if (std::ranges::count(last_times_, begun_at_) < std::ssize(last_times_)) return;
        std::vector<double> measurements(outcome.histories.size());
        std::ranges::transform(outcome.histories, measurements.begin(), &History::last);
        outcome.finished = run_.stop.holds(begun_at_, measurements, ranks_, context_.warn);
        if (outcome.finished) outcome.stopped_at = begun_at_;
    }

    void on_frame(std::size_t output, const Frame& frame) override {
        samplers_[output].sample(frame);
        if (ranks_.is_first()) files_[output].begin_frame(frame.time);
        for (std::size_t field = 0; field < plan_.layouts[output].fields.size(); ++field) {
            ranks_.collect([&](const Ranks::Sink& sink) { samplers_[output].emit(frame, field, sink); },
                           [&](std::int64_t offset, std::span<const double> values) {
                               files_[output].write_field(field, offset, values);
                           });
        }
        if (ranks_.is_first()) files_[output].end_frame(frame.measurements);
        last_times_[output] = frame.time;
    }

    [[nodiscard]] bool reads_nodes(std::size_t output) const override { return plan_.layouts[output].from_nodes; }
    void on_warning(const std::string& warning) override { context_.warn(warning); }

    bool keep_going(double time) override {
        for (ResultFile& file : files_) file.sync_when_due();
        if (begun_at_ < job_.time.end) {
            context_.progress((time - begun_at_) / (job_.time.end - begun_at_),
                              fmt::format("t = {:.6g}", job_.time.turned(time)));
        }
        // A signal may reach any rank, and the first one's clock decides for all.
        const std::vector<int> signals = ranks_.gather(context_.stop());
        const Orders orders = ranks_.share(Orders{*std::max_element(signals.begin(), signals.end()),
                                                  stopwatch_.seconds() - checkpointed_at_ >= job_.checkpoint_every});
        if (orders.signal != 0 || orders.checkpoint_is_due) checkpoint(time);
        recording_.signal = orders.signal;
        return recording_.signal == 0;
    }

    void record_accuracy() {
        if (run_.check == nullptr) return;
        for (ResultFile& file : files_) file.record_accuracy(job_.tolerance.value().error, run_.check->accuracy());
    }

    void checkpoint(double time) {
        if (!is_on_disk()) return;
        if (run_.check != nullptr) run_.check->save();
        // A mark waits for its frames to reach the disk. Waiting for the files' names too would be much of a very short
        // run, which is no loss.
        const bool is_precious = resumed_ || stopwatch_.seconds() > 1;
        Checkpoint made{.time = time, .histories = recording_.outcome.histories};
        for (std::size_t i = 0; i < files_.size(); ++i) {
            if (is_precious) files_[i].flush();
            made.outputs.push_back({plan_.frame_times[i].every(), last_times_[i], files_[i].mark()});
        }
        write_checkpoint(job_, run_, ranks_, std::move(made), is_precious);
        checkpointed_at_ = stopwatch_.seconds();
    }

    [[nodiscard]] bool is_on_disk() const { return context_.storage == Storage::disk; }

    const Job& job_;
    const RunPlan& plan_;
    PreparedRun& run_;
    const Ranks& ranks_;
    const Context& context_;
    std::vector<OutputSampler> samplers_;
    std::deque<ResultFile> files_;  ///< Only on the first rank.
    std::vector<std::int64_t> first_frames_;
    std::vector<double> last_times_;
    Recording recording_;
    bool resumed_ = false;
    double begun_at_ = job_.time.start;
    Stopwatch stopwatch_;
    double checkpointed_at_ = 0;
};

}  // namespace

Recording record_run(const Job& job, const RunPlan& plan, PreparedRun& run, const Ranks& ranks,
                     const std::optional<Restart>& restart, const Context& context) {
    Recorder recorder(job, plan, run, ranks, context);
    ranks.wait_for_all();  // No result is touched until every rank is ready.
    if (restart) {
        recorder.resume(*restart);
    } else {
        recorder.begin();
    }
    try {
        return recorder.record();
    } catch (const Failure& failure) {
        fail("{}: {}{}", job.file.string(), failure, recorder.salvage());
    } catch (const EndedElsewhere& other) {
        throw EndedElsewhere({other.status, other.what() + recorder.salvage()});
    }
}

}  // namespace lozenge
