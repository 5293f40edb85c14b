// The result of a scan. It is written whole at first, with NaN for every value, and points then fill it in any order.
// docs/scans.md and docs/developers/formats.md describe the format.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "output/accuracy.hpp"
#include "output/result_variables.hpp"

namespace lozenge {

/// As stored. Those of a point that has ended are the exit statuses of a single run.
enum class PointStatus : std::uint8_t { done = 0, pending = 1, refused = 2, failed = 3 };

struct PointOutcome {
    PointStatus status = PointStatus::pending;
    double step = 0;          ///< 0 if none was chosen.
    std::string message;      ///< Why it was refused or failed, or else its first warning.
    std::string method{};     ///< Empty if none was chosen.
    int stages = 0;           ///< 0 likewise.
    double stopped_at = NAN;  ///< The users' time at which the job's `stop` held, if it did.

    std::string settings{};  ///< Those that a tolerance chose, with spaces between them.
    Accuracy accuracy{};
    bool has_values = false;  ///< A point that is done has, and so has one that only fell short of its tolerance.

    static auto members(auto& self) {
        return std::tie(self.status, self.step, self.message, self.method, self.stages, self.stopped_at, self.settings,
                        self.accuracy, self.has_values);
    }
};

/// Consecutive values of one variable at one point of a scan, frame after frame. They may be part of a frame.
struct Stretch {
    std::int64_t first = 0;
    std::vector<double> values;

    static auto members(auto& self) { return std::tie(self.first, self.values); }
};

/// A stretch of each of the layout's fields, and then of its quantities.
using FrameBatch = std::vector<Stretch>;

/// What all the points share in one output.
struct ScanLayout {
    ResultLayout result;
    ResultGrid grid;
    std::int64_t frames;
    std::function<double(std::int64_t)> time_of;  ///< The users' time.
    std::string settings{};                       ///< For a job with a tolerance, those whose nodes the points share.
};

/// The `ScanLayout::settings` of an old result.
[[nodiscard]] std::string shared_settings_of(const std::filesystem::path& file);

class ScanFile {
public:
    /// A new result is out of sight until `begin`, and an old one is untouched until then. Refuses an old one of
    /// another job. The first two arguments must outlive this object.
    ScanFile(const Job& job, const ScanLayout& layout, const std::filesystem::path& file, bool is_new,
             Storage storage = Storage::disk);

    void begin();
    [[nodiscard]] std::vector<PointStatus> statuses();
    [[nodiscard]] std::string message(std::size_t point);
    /// How many points the job's `stop` has ended.
    [[nodiscard]] std::size_t stopped_points();

    void write(std::size_t point, const FrameBatch& batch);
    /// Makes all the values of a point NaN again.
    void erase(std::size_t point);
    /// Call `flush` first, so that a point is never marked done before its values are safe.
    void record(std::size_t point, const PointOutcome& outcome);
    void sync() { file_.sync(); }
    void flush() { file_.flush(); }
    [[nodiscard]] Dataset close_and_read() { return file_.close_and_read(); }
    void close() { file_.close(); }

private:
    /// The variables that the scans of earlier versions lack.
    struct Details {
        int method;
        int stages;
        int stopped_at;
    };

    /// Those of a job with a tolerance.
    struct OfTolerance {
        int settings;
        int estimated_error;
        int holds_until;
    };

    void define();
    [[nodiscard]] int define_text(const std::string& name, std::size_t bytes);
    /// `variable` is a place in a `FrameBatch`.
    void write(std::size_t point, std::size_t variable, std::int64_t first, std::span<const double> values);
    void write_coordinates(const std::vector<int>& axis_variables);
    [[nodiscard]] std::string free_name(std::string name) const;
    /// The start and the count of a block that lies within one point.
    [[nodiscard]] NetcdfFile::Index start_of(std::size_t point, const NetcdfFile::Index& within = {}) const;
    [[nodiscard]] NetcdfFile::Index count_of(const NetcdfFile::Index& within = {}) const;
    [[nodiscard]] NetcdfFile::Index shape() const;

    const Job& job_;
    const ScanLayout& layout_;
    NetcdfFile file_;
    std::vector<int> axes_;
    ResultVariables variables_;
    int status_ = 0;
    int message_ = 0;
    int step_ = 0;
    std::optional<Details> details_;
    std::optional<OfTolerance> of_tolerance_;
};

}  // namespace lozenge
