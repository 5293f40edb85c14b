// The result of one run, written frame by frame. docs/developers/formats.md describes the format.
#pragma once

#include <chrono>
#include <optional>
#include <span>
#include <string>

#include "output/accuracy.hpp"
#include "output/result_variables.hpp"
#include "schemes/scheme.hpp"

namespace lozenge {

class ResultFile {
public:
    /// A new result, with all but the frames. It is out of sight until `publish`.
    ResultFile(const Job& job, const OutputSettings& output, const ResultLayout& layout, const MethodChoice& method,
               Storage storage = Storage::disk);
    /// An old result, untouched until `rewind`. Refuses one of another job, or with frames beyond the job's end.
    ResultFile(const Job& job, const OutputSettings& output, const ResultLayout& layout);

    void publish() { file_.publish(); }
    [[nodiscard]] bool holds(const RecordMark& mark) const { return file_.holds(mark); }
    /// Drops the frames after the mark, ready to go on from there, and stores the job as it is now.
    void rewind(const RecordMark& mark);

    /// Times here are the run's own, and the file gets the users'.
    void begin_frame(double t);
    /// Part of one of the layout's fields. They must come in its order.
    void write_field(std::size_t field, std::int64_t offset, std::span<const double> values);
    /// With one value for each of the layout's quantities.
    void end_frame(std::span<const double> measurements);

    /// When the job's `stop` held, or nothing for a run that goes on. A result whose job never had one is left alone.
    void record_stop(std::optional<double> t);

    /// For a job with a tolerance.
    void record_accuracy(double tolerance, const Accuracy& accuracy);

    /// Shows readers the frames so far, unless that was done a moment ago: it would slow a run with many small frames.
    void sync_when_due();
    void flush() { file_.flush(); }
    [[nodiscard]] RecordMark mark() { return file_.mark(); }
    [[nodiscard]] Dataset close_and_read() { return file_.close_and_read(); }
    void close() { file_.close(); }

    [[nodiscard]] std::int64_t frames() const { return file_.records(); }

private:
    TimeSettings time_;
    NetcdfFile file_;
    ResultVariables variables_;
    NetcdfFile::Index shape_;  ///< Of a field in one frame.
    std::string job_text_;     ///< For `rewind`.
    std::int64_t synced_frames_ = 0;
    std::chrono::steady_clock::time_point next_sync_;
};

/// Refuses the output's file unless it is a result that this job could go on with.
void require_result_of(const Job& job, const OutputSettings& output, const ResultLayout& layout);

/// The times of a result's frames, as it holds them.
[[nodiscard]] std::vector<double> frame_times_of(const std::filesystem::path& file);
/// The time of a result's last frame, if it can be read and has one.
[[nodiscard]] std::optional<double> last_frame_time(const std::filesystem::path& file);

/// The `Job::settings` of a result, with spaces between them. Empty if its job had no tolerance.
[[nodiscard]] std::string settings_of_result(const std::filesystem::path& file);

/// The jumps in the medium at which a result's run put faces.
[[nodiscard]] std::vector<double> fitted_faces_of(const std::filesystem::path& file);

}  // namespace lozenge
