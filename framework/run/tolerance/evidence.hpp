// What the trials of one course so far can support. It solves nothing, and is made from the rungs alone, so a search
// can go on from any record of them.
//
// A *probe* refines one direction, and adds to its `Trend`. A *check* refines every direction. Only a check supports a
// claim, which is made for its finer solution.
#pragma once

#include <vector>

#include "run/tolerance/trend.hpp"

namespace lozenge {

/// No two solutions are expected to agree to less than this share of their size.
inline constexpr double least_share = 1e-14;

/// What keeps a tolerance from being met.
enum class Obstacle { none, work, round_off, chaos, shock, roughness, failure, refusal };

/// What the rungs of one course support.
struct Finding {
    int rung = -1;                 ///< The best solution, if there is any.
    double estimated_error = NAN;  ///< NaN unless it has been checked over the whole run.
    double holds_until = NAN;      ///< In the run's own time.
    Obstacle obstacle = Obstacle::work;
    double order = NAN;  ///< At which the error falls, if roughness is the obstacle.

    [[nodiscard]] bool is_met() const { return obstacle == Obstacle::none; }
    /// By how long the tolerance holds, and then by the error.
    [[nodiscard]] bool is_better_than(const Finding& other) const;
};

class Evidence {
public:
    /// `rungs` are those of all the courses. The arguments must outlive this object, and stay as they are.
    Evidence(const Course& course, const Tolerance& goal, const std::vector<Rung>& rungs);

    /// For the best of the course's solutions.
    [[nodiscard]] Finding finding() const;
    /// For one of them. It names no obstacle.
    [[nodiscard]] Finding finding_for(int rung) const;

protected:
    [[nodiscard]] const Rung& last() const { return rungs_[own_.back()]; }
    /// Its level over that of its partner.
    [[nodiscard]] double gain(const Rung& rung, int direction) const;
    [[nodiscard]] bool is_check(const Rung& rung) const;
    /// The tolerance, unless that is below round-off.
    [[nodiscard]] double aimed_error() const;
    /// Whether the error in that direction has stalled, or falls too slowly for the limit on work.
    [[nodiscard]] bool is_hopeless(int direction) const;
    /// Whether the next course should take over.
    [[nodiscard]] bool gives_way() const;

    const Course& course_;
    const Tolerance& goal_;
    const std::vector<Rung>& rungs_;
    std::vector<int> own_;  ///< The places of this course's rungs.
    std::vector<Trend> trends_;
    double spent_ = 0;  ///< By all the courses.

private:
    [[nodiscard]] bool reaches_ends(int axis) const;
    [[nodiscard]] Roughness roughness(int direction) const;
    void learn_from(const Rung& rung);
    [[nodiscard]] double error_per_difference(const Rung& check) const;
    void name_obstacle(Finding& finding) const;
};

}  // namespace lozenge
