// A run that its caller moves on by hand. It writes nothing, and samples only when asked.
#pragma once

#include <array>
#include <exception>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "run/context.hpp"
#include "run/time_loop.hpp"

namespace lozenge {

class Stepper : private Observer {
public:
    Stepper(Job job, Context context);
    Stepper(const Stepper&) = delete;
    Stepper& operator=(const Stepper&) = delete;

    [[nodiscard]] const Job& job() const { return job_; }
    [[nodiscard]] const PreparedRun& run() const { return run_; }
    /// What the search found, if the job has a tolerance.
    [[nodiscard]] const Accuracy& accuracy() const { return accuracy_; }
    /// Here and in `advance_to` times are the users'.
    [[nodiscard]] double time() const { return job_.time.turned(time_); }
    /// Whether the job's `stop` has held, at `time`.
    [[nodiscard]] bool has_stopped() const { return has_stopped_; }
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
    /// The model's own, and then its derived fields.
    [[nodiscard]] std::vector<std::string> field_names() const;

    /// False if the context or the job's `stop` ended it first. Refuses a time that is past, or beyond the job's end or
    /// its stop. After a `Failure` there is no solution, and every call that needs one fails alike.
    bool advance_to(double wanted);

    [[nodiscard]] std::vector<double> field(const std::string& name);
    /// `coordinates` has the x, y and z of the points. Those of an axis that the mesh lacks must be empty.
    [[nodiscard]] std::vector<double> field_at(const std::string& name,
                                               const std::array<std::span<const double>, max_axes>& coordinates);
    /// By the names that they have in a result.
    [[nodiscard]] std::map<std::string, double> quantities();

private:
    [[nodiscard]] Job settled(Job job);
    void tell(const std::string& warning);
    bool keep_going(double time) override;
    void on_warning(const std::string& warning) override;
    void require_reachable(double t) const;
    bool step_to(double t);
    [[nodiscard]] double next_stop_test() const;
    [[nodiscard]] std::vector<double> measurements();
    [[nodiscard]] const FieldValues& nodes();
    [[nodiscard]] int field_number(const std::string& name) const;
    [[nodiscard]] std::vector<double> field_from(int field, std::vector<const double*> own,
                                                 std::span<const double> positions) const;

    Context context_;
    Accuracy accuracy_;
    Job job_;
    RunPlan plan_;
    PreparedRun run_;
    Ranks alone_;
    Pacer pacer_{alone_};
    std::vector<std::string> warnings_;
    double time_;
    double looked_at_;
    std::int64_t frames_tested_ = 0;  ///< Of the first output, for the job's `stop`.
    bool has_stopped_ = false;
    double leg_start_ = 0;  ///< Of the present call of `advance_to`, ...
    double leg_end_ = 0;    ///< ... for reports of progress.
    FieldValues nodes_;
    double sampled_at_ = NAN;
    std::exception_ptr failure_;
    std::exception_ptr interruption_;  ///< From the context, held until the scheme stands at a time that it can sample.
};

}  // namespace lozenge
