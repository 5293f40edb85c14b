// A trial's fields at its nodes, for a finer trial to be compared with. Frames are kept while they fit in memory. Any
// other is solved for again, which gives the same bits.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "analysis/distance.hpp"
#include "run/prepare.hpp"
#include "run/tolerance/rung.hpp"

namespace lozenge {

class Solution {
public:
    Solution(Job job, const std::vector<std::string>& fields, int threads);

    /// Notes a frame of a run of this job, whose integrator it then shares, and raises the rung's sizes to the frame's.
    /// Returns the largest norm of a field in the frame.
    double keep(const PreparedRun& run, double t, const FieldValues& nodes, Rung& rung);
    /// That run has failed, so there are no later frames.
    void mark_failed() { has_failed_ = true; }

    /// For each field, the L2 norm of its difference from that of `finer`, which stands at `t`. Nothing if this
    /// solution fails before then. The norm is over this one's nodes, which lie between the other's, and leaves out
    /// absorbing layers. `heed` is called often while it solves, and may throw.
    [[nodiscard]] std::optional<std::vector<double>> distances_to(const PreparedRun& finer, double t,
                                                                  const std::function<void()>& heed);

private:
    void share(const PreparedRun& run);
    [[nodiscard]] std::optional<FieldValues> solved_to(double t, const std::function<void()>& heed);

    Job job_;
    std::vector<NamedField> fields_;
    int threads_;
    std::shared_ptr<const Problem> problem_;
    std::shared_ptr<Integrator> integrator_;
    Sites sites_;
    double sampled_until_ = -HUGE_VAL;
    bool has_failed_ = false;
    std::map<double, FieldValues> frames_;
    double room_ = 0;  ///< For further frames, in bytes.
};

}  // namespace lozenge
