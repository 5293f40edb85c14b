#include "run/tolerance/evidence.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace lozenge {
namespace {

/// Gauss collocation has less than its order 2r until its steps are shorter than a tolerance needs.
double nominal_order(const Course& course, const Settings& settings, int direction) {
    const int order = settings.scheme->order(settings.stages, false);
    if (direction == course.axes()) return std::min(order, settings.stages + 3);
    return settings.scheme->traits().takes_points ? HUGE_VAL : order;
}

/// One that is not known sets no limit.
double order_in(const std::vector<double>& orders, int direction) {
    return direction < std::ssize(orders) ? orders[direction] : HUGE_VAL;
}

}  // namespace

bool Finding::is_better_than(const Finding& other) const {
    const auto merit = [](const Finding& found) {
        return std::tuple(found.is_met(), found.rung >= 0,
                          std::isnan(found.holds_until) ? -HUGE_VAL : found.holds_until,
                          std::isnan(found.estimated_error) ? -HUGE_VAL : -found.estimated_error);
    };
    return merit(*this) > merit(other);
}

Evidence::Evidence(const Course& course, const Tolerance& goal, const std::vector<Rung>& rungs)
    : course_(course), goal_(goal), rungs_(rungs) {
    for (int k = 0; k < std::ssize(rungs); ++k) {
        if (rungs[k].settings.has_method_of(course.first)) own_.push_back(k);
        if (!rungs[k].is_outdated) spent_ += rungs[k].work;
    }
    const Settings& settings = own_.empty() ? course.first : last().settings;
    for (int d = 0; d < course.directions(); ++d)
        trends_.emplace_back(nominal_order(course, settings, d), order_in(course.orders_of_data, d), roughness(d));
    for (const int k : own_) {
        if (rungs[k].is_compared()) learn_from(rungs[k]);
    }
}

// The noise of a coarse mesh gets there even if the solution does not. It is up to a few times the latest differences.
bool Evidence::reaches_ends(int axis) const {
    const auto latest = std::find_if(own_.rbegin(), own_.rend(), [&](int k) { return rungs_[k].is_compared(); });
    if (latest == own_.rend()) return false;
    const Rung& rung = rungs_[*latest];
    if (axis >= std::ssize(rung.sizes_at_ends)) return true;
    const Rung& partner = rungs_[rung.partner];
    const double noise =
        3 * std::max(rung.differences.largest(), partner.is_compared() ? partner.differences.largest() : 0);
    return rung.sizes_at_ends[axis] > std::max(goal_.error, noise);
}

// A packet may cross a jump at the seam between two frames. On a line it costs little to allow for that in any case.
Roughness Evidence::roughness(int direction) const {
    const double inside = order_in(course_.orders_of_medium, direction);
    const double at_ends = order_in(course_.orders_at_ends, direction);
    const bool ends_count = (at_ends == 1 && course_.axes() == 1) || reaches_ends(direction);
    return {ends_count ? std::min(inside, at_ends) : inside, std::isfinite(inside)};
}

double Evidence::gain(const Rung& rung, int direction) const {
    return course_.level(rung.settings, direction) / course_.level(rungs_[rung.partner].settings, direction);
}

bool Evidence::is_check(const Rung& rung) const {
    if (rung.partner < 0 || rung.differences.records.empty() || rung.is_outdated) return false;
    for (int d = 0; d < course_.directions(); ++d) {
        if (gain(rung, d) < least_telling_factor) return false;
    }
    return true;
}

// A difference that comes from several directions cannot be shared out among them. It corrects the trends of the
// largest, unless it is so far off, or the second such in a row, that they must be probed again.
void Evidence::learn_from(const Rung& rung) {
    const Settings& earlier = rungs_[rung.partner].settings;
    std::vector<int> moved;
    for (int d = 0; d < course_.directions(); ++d) {
        if (gain(rung, d) != 1) moved.push_back(d);
    }
    if (moved.size() == 1) {
        const auto [from, to] = std::minmax({course_.level(earlier, moved[0]), course_.level(rung.settings, moved[0])});
        if (to >= least_telling_factor * from) return trends_[moved[0]].add(from, to, rung);
    }
    double predicted = 0;
    for (const int d : moved) {
        if (!trends_[d].can_predict()) return;
        predicted = std::hypot(predicted, trends_[d].error_at(course_.level(earlier, d)));
    }
    const bool follows_check = is_check(rungs_[rung.partner]) && is_check(rung);
    const double surprise = rung.differences.largest() / predicted;
    for (const int d : moved) {
        if (surprise > 10 || (follows_check && !trends_[d].is_negligible(goal_.error))) {
            trends_[d].discredit();
        } else if (surprise > 1 && trends_[d].error_at(course_.level(earlier, d)) > predicted / 3) {
            trends_[d].rescale(surprise);
        }
    }
}

double Evidence::error_per_difference(const Rung& check) const {
    const double difference = check.differences.largest();
    double bound = difference;
    for (int d = 0; d < course_.directions(); ++d) {
        const double from = course_.level(rungs_[check.partner].settings, d), to = course_.level(check.settings, d);
        bound = std::max(bound, trends_[d].error_bound({from, to, difference}));
    }
    return difference > 0 ? bound / difference : 1;
}

Finding Evidence::finding_for(int rung) const {
    Finding found{.rung = rung};
    const Rung& check = rungs_[rung];
    if (!is_check(check)) return found;
    const double factor = error_per_difference(check), difference = check.differences.largest();
    // No error is much above the solution itself.
    const double estimate = std::max(std::min(factor * difference, check.size), difference);
    const bool may_hold = course_.sees_detail(check.settings);
    if (may_hold) found.holds_until = check.differences.within(goal_.error / factor);
    if (check.is_compared() && (may_hold || estimate > goal_.error)) found.estimated_error = estimate;
    if (may_hold && check.is_compared() && factor * difference <= goal_.error) found.obstacle = Obstacle::none;
    return found;
}

// The last solution need not be the best, since round-off grows as the mesh is refined. But once a finer one has
// failed, those that ran to the end are not to be trusted.
Finding Evidence::finding() const {
    Finding best;
    for (const int k : own_) {
        if (rungs_[k].end == Rung::End::refused) continue;
        const Finding found = finding_for(k);
        const bool supersedes = rungs_[k].end == Rung::End::failed && is_check(rungs_[k]);
        const bool follows_failure = best.rung >= 0 && rungs_[best.rung].end == Rung::End::failed;
        if (found.is_met() || supersedes || follows_failure || !best.is_better_than(found)) best = found;
    }
    if (!best.is_met() && !own_.empty()) name_obstacle(best);
    // An instability magnifies round-off along one direction, in which two errors can be alike by chance.
    if ((best.obstacle == Obstacle::chaos || best.obstacle == Obstacle::round_off) && !std::isnan(best.holds_until)) {
        const Rung& check = rungs_[best.rung];
        best.holds_until = check.differences.within(goal_.error / error_per_difference(check) / 10);
    }
    return best;
}

// A splitting that resonates needs a step that falls as the square of the spacing. The first doubts may come from a
// coarse mesh's noise, and on more axes it costs more to give way.
bool Evidence::gives_way() const {
    const auto doubts_step = [&](int k) { return rungs_[k].end == Rung::End::finished && !rungs_[k].trouble.empty(); };
    return course_.has_successor && doubts_step(own_.back()) &&
           std::ranges::count_if(own_, doubts_step) > course_.axes();
}

void Evidence::name_obstacle(Finding& finding) const {
    if (last().end == Rung::End::refused || last().end == Rung::End::failed || gives_way()) {
        finding.obstacle = last().end == Rung::End::refused ? Obstacle::refusal : Obstacle::failure;
        return;
    }
    const Rung& best = rungs_[finding.rung];
    double order = HUGE_VAL;  // The lowest, among the directions that cannot reach the tolerance.
    for (int d = 0; d < course_.directions(); ++d) {
        if (const auto outlook = trends_[d].outlook(goal_.error); outlook && is_hopeless(d))
            order = std::min(order, outlook->order);
    }
    constexpr double rough_order = 3;
    constexpr double magnified_round_off = 1e-8;
    const double share = best.differences.largest() / best.size;
    const bool has_stalled = order < Trend::stalled_order;
    if (share <= 10 * least_share || (has_stalled && share <= magnified_round_off)) {
        finding.obstacle = Obstacle::round_off;
    } else if (best.loses_resolution && best.differences.duration_within(goal_.error) > 0 &&
               (order < rough_order || best.differences.largest() > 100 * goal_.error)) {
        finding.obstacle = Obstacle::shock;
    } else if (has_stalled && !best.starts_rough && !best.loses_resolution) {
        finding.obstacle = Obstacle::chaos;
    } else if (order < rough_order) {
        finding.obstacle = Obstacle::roughness;
        finding.order = order;
    }
}

double Evidence::aimed_error() const { return std::max(goal_.error, least_share * last().size); }

bool Evidence::is_hopeless(int direction) const {
    const double level = course_.level(last().settings, direction);
    const auto is_too_much = [&](double factor) {
        return course_.work(last().settings) * std::pow(factor, course_.step_follows_mesh ? 2 : 1) > goal_.work;
    };
    if (course_.least_level(direction) > 0 && is_too_much(course_.least_level(direction) / level)) return true;
    const auto outlook = trends_[direction].outlook(goal_.error);
    if (!outlook) return false;
    const double excess = trends_[direction].last_difference() / aimed_error();
    return excess > 1 && (outlook->order < Trend::stalled_order || is_too_much(std::pow(excess, 1 / outlook->order)));
}

}  // namespace lozenge
