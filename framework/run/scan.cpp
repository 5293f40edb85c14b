#include "run/scan.hpp"

#include <algorithm>
#include <chrono>
#include <deque>
#include <exception>
#include <mutex>
#include <set>
#include <thread>

#include "base/error.hpp"
#include "numerics/parallel.hpp"
#include "run/memory.hpp"
#include "run/scan_worker.hpp"

namespace lozenge {
namespace {

/// The first rank's record of which points are done. It hands out the rest, and writes what comes back.
class ScanLedger {
public:
    ScanLedger(const ScanPlan& plan, const Context& context, const PointListener& on_point) try
        : context_(context), on_point_(on_point) {
        const bool resuming = context.existing == Existing::resume;
        const Job& job = plan.job();
        for (std::size_t i = 0; i < job.outputs.size(); ++i) {
            const std::filesystem::path& file = job.outputs[i].file;
            const std::vector<PointStatus> found =
                files_.emplace_back(job, plan.layouts()[i], file, !resuming || !exists(file), context.storage)
                    .statuses();
            if (i == 0) statuses_ = found;
            // A refusal is cheap to repeat, and its cause, such as too little memory, may have gone.
            for (std::size_t point = 0; point < found.size(); ++point) {
                if (found[point] == statuses_[point] && found[point] != PointStatus::refused) continue;
                statuses_[point] = PointStatus::pending;
            }
        }
        to_run_ = std::count(statuses_.begin(), statuses_.end(), PointStatus::pending);
        may_hold_frames_ = resuming;
        if (context.storage == Storage::disk) remove_checkpoints(job);
        for (ScanFile& file : files_) file.begin();
    } catch (const Failure& failure) {
        Message(failure).refuse();  // Nothing has been replaced yet.
    }

    ScanAnswer answer(const ScanNote& note) {
        if (signal_ == 0) signal_ = note.signal;
        if (!note.is_free || note.outcome.has_values) write(note);
        if (note.is_free && note.point != no_point) end_point(note);
        if (!unrecorded_.empty() && std::chrono::steady_clock::now() >= next_record_) record();
        if (to_run_ > 0) {
            context_.progress(static_cast<double>(ended_) / static_cast<double>(to_run_),
                              fmt::format("{} of {}", ended_, to_run_));
        }
        if (signal_ != 0 || !note.is_free) return {no_point, signal_ != 0};
        while (next_ < statuses_.size() && statuses_[next_] != PointStatus::pending) ++next_;
        return {next_ < statuses_.size() ? static_cast<std::int64_t>(next_++) : no_point};
    }

    ScanSummary close() {
        constexpr std::size_t most_faults_shown = 10;
        record();
        ScanSummary summary{.run_now = ended_, .stopped = files_.front().stopped_points()};
        for (std::size_t point = 0; point < statuses_.size(); ++point) {
            if (statuses_[point] == PointStatus::done) {
                ++summary.done;
            } else if (statuses_[point] == PointStatus::pending) {
                summary.signal = signal_;
            } else if (summary.faulty++ < most_faults_shown) {
                summary.first_faults.push_back({point, {statuses_[point], 0, files_.front().message(point)}});
            }
        }
        for (ScanFile& file : files_) {
            if (context_.returns_results) summary.results.push_back(file.close_and_read());
            file.close();
        }
        return summary;
    }

private:
    void write(const ScanNote& note) {
        for (std::size_t i = 0; i < note.batches.size(); ++i) files_[i].write(note.point, note.batches[i]);
        if (!note.batches.empty()) begun_.insert(note.point);
    }

    void end_point(const ScanNote& note) {
        const bool holds_frames = begun_.erase(note.point) > 0 || may_hold_frames_;
        if (holds_frames && !note.outcome.has_values) {
            for (ScanFile& file : files_) file.erase(note.point);
        }
        if (note.outcome.status == PointStatus::pending) return;
        statuses_[note.point] = note.outcome.status;
        unrecorded_.emplace_back(note.point, note.outcome);
        ++ended_;
        on_point_(note.point, note.outcome, note.warnings);
    }

    /// Waiting for the disk holds every worker up, so it is done for many points at once, and rarely on a slow disk.
    void record() {
        const auto begun = std::chrono::steady_clock::now();
        for (ScanFile& file : files_) {
            file.flush();
            for (const auto& [point, outcome] : unrecorded_) file.record(point, outcome);
            file.sync();
        }
        unrecorded_.clear();
        const auto ended = std::chrono::steady_clock::now();
        next_record_ = ended + std::clamp<std::chrono::nanoseconds>(100 * (ended - begun), least_pause, most_pause);
    }

    static constexpr std::chrono::milliseconds least_pause{250};
    static constexpr std::chrono::seconds most_pause{5};

    const Context& context_;
    const PointListener& on_point_;
    std::deque<ScanFile> files_;
    std::vector<PointStatus> statuses_;
    std::set<std::int64_t> begun_;  ///< Points in progress that have written frames.
    bool may_hold_frames_ = false;  ///< Any point may, from a scan that was killed.
    std::vector<std::pair<std::size_t, PointOutcome>> unrecorded_;
    std::size_t next_ = 0;
    std::size_t to_run_ = 0;
    std::size_t ended_ = 0;
    int signal_ = 0;
    std::chrono::steady_clock::time_point next_record_ = std::chrono::steady_clock::now() + least_pause;
};

/// Lets a rank's threads reach the ledger, wherever it is, one at a time. After an error it tells them all to stop.
class ScanDesk {
public:
    ScanDesk(ScanLedger* ledger, Processes* processes) : ledger_(ledger), processes_(processes) {}

    ScanAnswer ask(const ScanNote& note) noexcept {
        const std::lock_guard lock(mutex_);
        try {
            if (error_) return {no_point, true};
            if (ledger_ != nullptr) return ledger_->answer(note);
            processes_->send(0, pack(note));
            return unpack<ScanAnswer>(processes_->receive(0));
        } catch (...) {
            error_ = std::current_exception();
            return {no_point, true};
        }
    }

    void serve_other_ranks() noexcept {
        guard([&] {
            while (const auto message = processes_->receive_from_any()) {
                processes_->send(message->first, pack(ask(unpack<ScanNote>(message->second))));
            }
        });
    }

    void guard(const std::function<void()>& task) noexcept try { task(); } catch (...) {
        const std::lock_guard lock(mutex_);
        if (!error_) error_ = std::current_exception();
    }

    void rethrow() const {
        if (error_) std::rethrow_exception(error_);
    }

private:
    ScanLedger* ledger_;  ///< Null but on the first rank.
    Processes* processes_;
    std::mutex mutex_;
    std::exception_ptr error_;
};

int scan_threads(const ScanPlan& plan, const Ranks& ranks, int asked) {
    const double fit = available_memory("/", ranks.launch().ranks_on_node).bytes / plan.typical().memory_bytes;
    const double wanted = asked > 0 ? asked : std::min<double>(available_threads(), fit);
    return static_cast<int>(std::clamp(wanted, 1.0, static_cast<double>(scan_size(plan.job()))));
}

}  // namespace

ScanSummary run_scan(const ScanPlan& plan, const Ranks& ranks, const Context& context, const PointListener& on_point) {
    const int threads = scan_threads(plan, ranks, context.threads);
    ranks.wait_for_all();  // No result is touched until every rank is ready.
    std::optional<ScanLedger> ledger;
    if (ranks.is_first()) ledger.emplace(plan, context, on_point);
    ScanDesk desk(ledger ? &*ledger : nullptr, context.processes);
    {
        std::jthread server;
        if (ledger && ranks.size() > 1) server = std::jthread([&] { desk.serve_other_ranks(); });
        run_in_parallel(threads, threads, [&](std::int64_t, int) {
            desk.guard([&] { work_on_scan(plan, context, [&](const ScanNote& note) { return desk.ask(note); }); });
        });
    }
    desk.rethrow();
    ScanSummary summary = ledger ? ledger->close() : ScanSummary{};
    summary.threads = threads;
    return summary;
}

}  // namespace lozenge
