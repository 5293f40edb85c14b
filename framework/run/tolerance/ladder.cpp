#include "run/tolerance/ladder.hpp"

#include <algorithm>
#include <cmath>

namespace lozenge {
namespace {

/// A direction whose error is within so many times the tolerance makes too little noise to matter.
constexpr double nearly_resolved = 100;

/// The work that a search spends on a tolerance that it does not expect to meet.
double patience(const Tolerance& goal) { return std::min(goal.work, std::max(10.0, goal.work / 30)); }

}  // namespace

Settings Ladder::checked(Settings settings) const {
    for (int d = 0; d < course_.directions(); ++d) {
        const Trend& trend = trends_[d];
        settings = course_.refined(settings, d,
                                   trend.is_negligible(goal_.error) ? trend.least_factor() : trend.check_factor());
    }
    return settings;
}

double Ladder::predicted_error(const Settings& settings) const {
    double error = 0;
    for (int d = 0; d < course_.directions(); ++d) {
        if (!trends_[d].can_predict()) return HUGE_VAL;
        error = std::hypot(error, trends_[d].error_at(course_.level(settings, d)));
    }
    return error;
}

// A check that fails costs about as much as all that came before it, while a margin of 0.6 costs a tenth more.
double Ladder::needed_factor(int direction) const {
    const double share = 0.6 * aimed_error() / std::sqrt(course_.directions());
    const double level = std::max(trends_[direction].level_for(share), course_.least_level(direction));
    return level / course_.level(last().settings, direction);
}

// A solution that is not resolved may yet become so, and gets all the patience. And a stall may be the fault of another
// direction, so it no longer counts once that has been refined.
bool Ladder::is_exhausted(int direction) const {
    const auto outlook = trends_[direction].outlook(goal_.error);
    if (!outlook || !outlook->is_sure || outlook->order >= Trend::stalled_order || last().loses_resolution)
        return false;
    const Settings& stalled = trends_[direction].last_rung().settings;
    for (int d = 0; d < course_.directions(); ++d) {
        if (d != direction && course_.level(last().settings, d) > 4 * course_.level(stalled, d)) return false;
    }
    return is_hopeless(direction);
}

// The noise of a mesh that is far too coarse is hard to follow in time, and passes for an error of the step. That of a
// step that is far too long passes for an error of the mesh. Either makes a difference too large, and never too small.
bool Ladder::is_doubtful(int direction) const {
    const Trend& trend = trends_[direction];
    for (int other = 0; other < course_.directions(); ++other) {
        if (other == direction || is_exhausted(other)) continue;
        const double noise = trends_[other].error_at(course_.level(trend.last_rung().settings, other));
        if (noise > std::max(nearly_resolved * aimed_error(), trend.last_difference())) return true;
    }
    return false;
}

double Ladder::factor_to_take(int direction) const {
    const Trend& trend = trends_[direction];
    const bool is_in_time = direction == course_.axes();
    const bool is_on_points = !is_in_time && course_.first.scheme->traits().takes_points;
    const double needed = needed_factor(direction);
    if (trend.is_saturated()) {
        if (is_in_time && trends_.front().is_saturated()) return trend.check_factor();
        return is_on_points && course_.axes() > 1 ? 1.4 : std::clamp(needed, 1.4, trend.most_factor());
    }
    if (is_doubtful(direction) || trend.is_stuck()) return trend.check_factor();
    // A spectrum may fall much faster than it seems to at first, and a step too far on several axes is dear.
    const double reach = !is_on_points                                       ? trend.most_factor()
                         : course_.axes() > 1 && !trend.has_observed_order() ? 1.2
                                                                             : 1.5;
    return std::max(needed <= reach ? needed : std::min(needed / 1.5, reach), trend.check_factor());
}

// A splitting is exact for some problems, and nearly so for others, whose step can be far longer than was guessed. It
// is lengthened only while every trial has finished, and no lengthening has had to be undone.
std::optional<Settings> Ladder::with_longer_step() const {
    if (course_.step_follows_mesh) return std::nullopt;
    const Trend& in_time = trends_.back();
    const Settings& settings = last().settings;
    const double spare = aimed_error() / in_time.last_difference();
    const auto rules_it_out = [&](int k) {
        const Rung& rung = rungs_[k];
        const bool was_lengthened = rung.partner >= 0 && gain(rung, course_.axes()) < 1;
        return rung.end != Rung::End::finished || (was_lengthened && rung.settings.step > settings.step);
    };
    if (spare < 1000 || std::ranges::any_of(own_, rules_it_out)) return std::nullopt;
    const double factor = std::min(std::pow(spare / 10, 1 / in_time.nominal_order()), 4.0);
    Settings longer = settings;
    longer.step = course_.fitted(std::min(factor * in_time.last_rung().settings.step, course_.longest_step));
    return longer.step > 1.5 * settings.step ? std::optional(longer) : std::nullopt;
}

// Nothing if a check is due.
std::optional<Settings> Ladder::next_refinement() const {
    const Settings& settings = last().settings;
    for (int d = 0; d < course_.directions(); ++d) {
        if (trends_[d].can_predict()) continue;
        // A mesh that does not yet hold the solution would tell nothing of the step.
        const Trend& along_x = trends_.front();
        if (d == course_.axes() && along_x.is_saturated() && !along_x.is_stuck())
            return course_.refined(settings, 0, factor_to_take(0));
        const bool is_first = d == 0 && trends_[d].is_empty();
        return course_.refined(settings, d, is_first ? 1.4 : trends_[d].check_factor());
    }
    if (std::optional<Settings> longer = with_longer_step()) return longer;
    if (predicted_error(settings) <= 0.8 * aimed_error() && course_.sees_detail(settings)) return std::nullopt;

    std::vector<int> wanting;
    for (int d = 0; d < course_.directions(); ++d) {
        if (needed_factor(d) > 1 && !is_exhausted(d)) wanting.push_back(d);
    }
    if (wanting.empty()) return std::nullopt;
    if (wanting.size() > 1 && std::ranges::all_of(wanting, [&](int d) { return needed_factor(d) <= 1.5; })) {
        Settings finer = settings;
        for (const int d : wanting) finer = course_.refined(finer, d, needed_factor(d));
        return finer;
    }
    // Solutions that are far apart do not tell which direction is to blame, so those take turns.
    const int worst = std::ranges::max(wanting, {}, [&](int d) {
        const Trend& trend = trends_[d];
        return trend.is_saturated() ? std::pair(1, -static_cast<double>(&trend.last_rung() - rungs_.data()))
                                    : std::pair(0, trend.error_at(course_.level(settings, d)));
    });
    // A difference that no longer falls may be the error of another direction, whose trend has been followed too far.
    for (int d = 0; trends_[worst].is_stuck() && !trends_[worst].is_saturated() && d < course_.directions(); ++d) {
        if (d != worst && &trends_[d].last_rung() + 2 < &trends_[worst].last_rung() &&
            !trends_[d].is_negligible(aimed_error()))
            return course_.refined(settings, d, trends_[d].check_factor());
    }
    return course_.refined(settings, worst, factor_to_take(worst));
}

// The step is the likeliest cause, and then the mesh. If neither is, the last two trials tell how far they agree.
std::optional<Ladder::Move> Ladder::after_failure() const {
    constexpr int most_failures = 14;
    int failures = 0;
    while (failures < std::ssize(own_) && rungs_[own_.rbegin()[failures]].end == Rung::End::failed) ++failures;
    Settings settings = last().settings;
    for (int d = 0; d < course_.directions(); ++d) {
        const bool sets_step = d + 1 == course_.directions();
        if (sets_step || failures > 1) settings = course_.refined(settings, d, sets_step ? 2 : 1.25);
    }
    if (course_.step_follows_mesh && failures == 2) settings.step /= 2;  // The waves may have grown faster.
    const double work = spent_ + course_.work(settings) + course_.work(checked(settings));
    // Solutions that agree until the same frame, and then all fail, have met a singularity.
    const Differences& last_two = last().differences;
    const bool is_singular = failures > 3 && last_two.duration_within(goal_.error) > 0 &&
                             last_two.largest() <= goal_.error &&
                             last_two.reached() == rungs_[own_.rbegin()[1]].differences.reached();
    if (is_singular || failures == most_failures || work > goal_.work || (failures > 2 && spent_ > patience(goal_) / 3))
        return std::nullopt;
    const bool last_finished = failures == 1 && own_.size() > 1;
    return Move{settings, own_.rbegin()[last_finished ? 1 : 0]};
}

// One more check may still pass, if the last was near the tolerance or far below the stalled direction's difference.
bool Ladder::confirms_stall(int direction) const {
    const double difference = last().differences.largest();
    return difference > 2 * goal_.error && 3 * difference > trends_[direction].last_difference();
}

std::optional<Ladder::Move> Ladder::next() const {
    if (own_.empty()) return Move{course_.first};
    if (last().end == Rung::End::refused || finding().is_met() || gives_way()) return std::nullopt;
    if (last().end == Rung::End::failed) return after_failure();

    const bool is_checked = is_check(last()) && last().is_compared();
    const Move check{checked(last().settings), own_.back(), true};
    const std::optional<Settings> finer = next_refinement();
    // Work is always kept in hand for a check.
    const double work =
        spent_ + (finer ? course_.work(*finer) + course_.work(checked(*finer)) : course_.work(check.settings));
    bool gives_up = work > goal_.work || (is_checked && last().differences.largest() <= least_share * last().size &&
                                          goal_.error < least_share * last().size);
    for (int d = 0; d < course_.directions(); ++d) {
        // A jump at the seam that the solution has reached is nothing to cells.
        const bool has_patience = work <= patience(goal_) && !(course_.has_successor && trends_[d].has_jump_at_ends());
        gives_up = gives_up || (is_hopeless(d) && !has_patience) || (!finer && is_exhausted(d) && confirms_stall(d));
    }
    // What is left of the limit may still pay for a better check.
    const double with_check = spent_ + course_.work(check.settings);
    if (work > goal_.work && with_check <= std::min(goal_.work, 3 * patience(goal_))) return check;
    if (gives_up)
        return is_checked || (with_check > goal_.work && own_.size() > 1) ? std::nullopt : std::optional(check);
    if (!finer) return check;
    return Move{*finer, own_.back(), course_.directions() == 1 && predicted_error(last().settings) <= 2 * goal_.error};
}

}  // namespace lozenge
