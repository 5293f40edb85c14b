#include "run/tolerance/trend.hpp"

#include <algorithm>
#include <cmath>

namespace lozenge {
namespace {

/// That of the L2 error at a jump, which is the roughest thing that a solution can hold.
constexpr double least_order = 0.5;
/// On points, a lower order than this is taken for that of a solution that is not smooth.
constexpr double least_exponential_order = 4;

/// e(fn) over the difference between the solutions at n and fn.
double finer_share(const MeshDifference& pair, double order) { return 1 / (std::pow(pair.to / pair.from, order) - 1); }

}  // namespace

void Trend::add(double from, double to, const Rung& rung) {
    pairs_.push_back({{from, to, rung.differences.largest()}, &rung});
    scale_ = 1;
    can_predict_ = true;
}

const Trend::Pair* Trend::last_below(double level) const {
    const auto found =
        std::find_if(pairs_.rbegin(), pairs_.rend(), [&](const Pair& pair) { return pair.difference.from <= level; });
    return found == pairs_.rend() ? nullptr : &*found;
}

const Trend::Pair* Trend::baseline() const {
    const Pair* const earlier = last_below(pairs_.back().difference.from / 1.35);
    return earlier != nullptr && !earlier->is_saturated() ? earlier : nullptr;
}

// The error does not fall evenly, so a low order is believed only as far as it was seen over a long stretch.
double Trend::order() const {
    const MeshDifference& last = pairs_.back().difference;
    const bool on_points = std::isinf(nominal_order_);
    // With b from e(0), which is at least the size of the solution. A spectrum is flat at first, and then falls faster.
    const double e_foldings = last.norm > 0 ? std::log(pairs_.back().rung->size / last.norm) : 36;
    const double expected = on_points ? std::max(1.3 * e_foldings, least_exponential_order) : nominal_order_;
    const Pair* const earlier = baseline();
    if (earlier == nullptr) return expected;
    double observed = observed_order(earlier->difference, last);
    if (std::isnan(observed)) return expected;
    if (on_points && observed > least_exponential_order) observed *= std::sqrt(last.from / earlier->difference.from);
    const bool is_long = last_below(last.from / 2.5) != nullptr;
    return std::clamp(observed, is_long ? least_order : std::max(least_order, expected / 2),
                      std::min(1.5 * expected, most_order_));
}

bool Trend::is_exponential() const { return std::isinf(nominal_order_) && order() >= least_exponential_order; }

double Trend::erratic_error(double level, double reached) const {
    if (!rough_.is_erratic) return 0;
    double error = 0;
    int heard = 0;
    for (auto pair = pairs_.rbegin(); pair != pairs_.rend() && heard < 2; ++pair) {
        const MeshDifference& difference = pair->difference;
        if (difference.to > reached) continue;
        ++heard;
        error = std::max(error, difference.norm * finer_share(difference, rough_.order) *
                                    std::pow(difference.to / level, rough_.order));
    }
    return error;
}

double Trend::error_at(double level) const {
    const MeshDifference& last = pairs_.back().difference;
    const double p = order(), factor = level / last.from;
    const double at_last = scale_ * last.norm * (1 + finer_share(last, p));
    return std::max(at_last * (is_exponential() ? std::exp(-p * (factor - 1)) : std::pow(factor, -p)),
                    erratic_error(level));
}

double Trend::level_for(double error) const {
    const double from = pairs_.back().difference.from;
    const double e_foldings = std::log(error_at(from) / error);
    if (!(e_foldings > 0)) return from;
    if (rough_.is_erratic) return from * std::exp(e_foldings / std::min(order(), rough_.order));
    return from * (is_exponential() ? 1 + e_foldings / order() : std::exp(e_foldings / order()));
}

// An erratic error is apt to repeat itself at a simple ratio. Any other is at most the difference once it is halved.
double Trend::least_factor() const {
    if (rough_.is_erratic) return 1.47;
    return std::max(std::isinf(nominal_order_) ? least_telling_factor : 1.2, std::pow(2.0, 1 / rough_.order));
}

bool Trend::is_negligible(double error) const {
    return !is_empty() && last_difference() * finer_share(pairs_.back().difference, 1) <= error / 2;
}

double Trend::check_factor() const {
    return std::clamp(std::pow(4.0, 1 / (is_empty() ? nominal_order_ : order())), least_factor(), most_factor());
}

// It takes three pairs to rule out an agreement by chance. With fewer, the check stands for four times its difference.
double Trend::error_bound(const MeshDifference& check) const {
    const auto earlier =
        std::ranges::count_if(pairs_, [&](const Pair& pair) { return pair.difference.to <= check.from; });
    const double doubt = rough_.is_erratic && earlier < 2 ? 4 : 1;
    return std::max({observed_bound(check), doubt * check.norm * finer_share(check, rough_.order),
                     erratic_error(check.to, check.from)});
}

// Where the other directions make most of the difference, the order seems lower than it is, and the bound is safe. An
// order that has not been seen is taken to be 1.
double Trend::observed_bound(const MeshDifference& check) const {
    const Pair* const earlier = last_below(check.from / least_telling_factor);
    if (earlier == nullptr) {
        // A step that was lengthened has been compared with a far shorter one.
        const Pair* const own = last_below(check.from);
        const double from_own =
            own != nullptr ? own->difference.norm * (1 + finer_share(own->difference, 1)) : HUGE_VAL;
        return std::max(check.norm, std::min(check.norm * finer_share(check, std::min(1.0, most_order_)), from_own));
    }
    const double observed = std::min(observed_order(earlier->difference, check), most_order_);
    const double from_order = check.norm * finer_share(check, observed > least_order ? observed : least_order);
    const double from_earlier = earlier->difference.norm * finer_share(earlier->difference, 1);
    return std::max(check.norm, std::min(from_order, from_earlier));
}

std::optional<Trend::Outlook> Trend::outlook(double error) const {
    if (is_empty()) return std::nullopt;
    const Pair& last = pairs_.back();
    const bool is_round_off = last.difference.norm <= round_off_share * last.rung->size;
    const Pair* const earlier = last_below(last.difference.from / (is_round_off ? 1.4 : 2.8));
    if (earlier == nullptr) return std::nullopt;
    const double level = std::max(error, last.difference.norm / 30);
    const double before = earlier->rung->differences.duration_within(level);
    const double now = last.rung->differences.duration_within(level);
    if (now > 1.5 * before && !is_round_off) return std::nullopt;
    const double observed = observed_order(earlier->difference, last.difference);
    // An erratic error can seem to stall over any short stretch.
    const double least = rough_.is_erratic && !is_round_off && !last.is_saturated() ? least_order : 0;
    return Outlook{observed > least ? observed : least, !last.is_saturated() || now > 0};
}

}  // namespace lozenge
