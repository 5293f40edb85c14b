#include "output/drawing/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lozenge::plot {
namespace {

long double ten_to(int exponent) { return std::pow(10.0L, exponent); }

int exponent_of(long double value) { return static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-12L)); }

std::string decimal(long double value, int places) {
    return fmt::format("{}{:.{}f}", value < 0 ? "−" : "", static_cast<double>(std::abs(value)), std::max(places, 0));
}

std::string power_of_ten(int exponent) { return "10<sup>" + decimal(exponent, 0) + "</sup>"; }

bool reads_well_in_full(int exponent) { return exponent >= -3 && exponent <= 4; }

/// A multiple of 10^last_digit, in full or with a power of ten.
std::string round_number(long double value, int last_digit) {
    const int exponent = exponent_of(value);
    if (reads_well_in_full(exponent)) return decimal(value, -last_digit);
    if (exponent == last_digit && std::lround(value / ten_to(exponent)) == 1) return power_of_ten(exponent);
    return decimal(value / ten_to(exponent), exponent - last_digit) + "×" + power_of_ten(exponent);
}

bool is_on_axis(double fraction) { return fraction > -1e-6 && fraction < 1 + 1e-6; }

/// The step between ticks is digit × 10^exponent.
struct Step {
    int digit = 1;
    int exponent = 0;

    [[nodiscard]] long double size() const { return digit * ten_to(exponent); }
};

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
Step round_step(long double least) {
    const int exponent = exponent_of(least);
    for (const int digit : {1, 2, 5}) {
        if (digit * ten_to(exponent) >= least * (1 - 1e-9L)) return {digit, exponent};
    }
    return {1, exponent + 1};
}

Ticks linear_ticks(const Scale& scale, double intervals) {
    const long double span = scale.high() - scale.low();
    const Step step = round_step(span / intervals);
    // Where all labels would begin with the same five digits, those go into an offset.
    const int coarse = exponent_of(span) + 1;
    const bool narrow = exponent_of(std::max(-scale.low(), scale.high())) - coarse >= 4;
    const long double offset = narrow ? std::round((scale.low() + span / 2) / ten_to(coarse)) * ten_to(coarse) : 0;
    const long double low = scale.low() - offset;
    const long double high = scale.high() - offset;
    const int magnitude = exponent_of(std::max(-low, high));
    const int power = reads_well_in_full(magnitude) && (magnitude > -3 || step.exponent > -4) ? 0 : magnitude;

    Ticks ticks;
    if (power != 0) ticks.factor = "×" + power_of_ten(power);
    if (narrow) {
        int last_digit = coarse;
        for (auto digits = std::llround(offset / ten_to(coarse)); digits % 10 == 0; digits /= 10) ++last_digit;
        ticks.factor += (offset > 0 ? " + " : " − ") + round_number(std::abs(offset), last_digit);
    }
    const int parts = step.digit == 2 ? 4 : 5;
    const long double minor_step = step.size() / parts;
    for (auto k = std::llround(low / minor_step); k <= std::llround(high / minor_step); ++k) {
        const long double value = static_cast<long double>(k) * minor_step;
        const double fraction = scale.fraction(offset + value);
        if (!is_on_axis(fraction)) continue;
        if (k % parts != 0) {
            ticks.minor.push_back(fraction);
        } else {
            ticks.major.push_back({fraction, k == 0 ? "0" : decimal(value / ten_to(power), power - step.exponent)});
        }
    }
    return ticks.major.size() >= 3 ? ticks : linear_ticks(scale, 1.5 * intervals);
}

Ticks logarithmic_ticks(const Scale& scale, double intervals) {
    const auto decades = static_cast<double>(std::log10(scale.high() / scale.low()));
    const bool within_decades = decades < 2 && 3 * decades <= intervals + 1;  // Then 2 and 5 get labels too.
    const int stride =
        decades <= 1.25 * intervals ? 1 : static_cast<int>(round_step(decades / intervals / 1.25).size());
    Ticks ticks;
    for (int exponent = exponent_of(scale.low()); exponent <= exponent_of(scale.high()); ++exponent) {
        for (int digit = 1; digit <= (stride == 1 ? 9 : 1); ++digit) {
            const long double value = digit * ten_to(exponent);
            const double fraction = scale.fraction(value);
            if (!is_on_axis(fraction)) continue;
            if (within_decades && (digit == 1 || digit == 2 || digit == 5)) {
                ticks.major.push_back({fraction, round_number(value, exponent)});
            } else if (digit == 1 && exponent % stride == 0) {
                ticks.major.push_back({fraction, power_of_ten(exponent)});
            } else if (stride <= 10) {
                ticks.minor.push_back(fraction);
            }
        }
    }
    return ticks.major.size() >= 2 || decades > 2 ? ticks : linear_ticks(scale, intervals);
}

}  // namespace

void Extent::add(double value, bool log) {
    if (!std::isfinite(value) || (log && value <= 0)) return;
    low = std::min(low, value);
    high = std::max(high, value);
}

Scale::Scale(const Axis& axis, Extent data, double margin) : log_(axis.log) {
    const auto usable = [&](std::optional<double> end) { return end && std::isfinite(*end) && (!log_ || *end > 0); };
    const auto straighten = [&](long double value) { return log_ ? std::log10(value) : value; };
    bool fix_low = usable(axis.low);
    bool fix_high = usable(axis.high);
    if (data.empty()) data = log_ ? Extent{1, 10} : Extent{0, 1};
    long double low = straighten(fix_low ? axis.low.value_or(0) : data.low);
    long double high = straighten(fix_high ? axis.high.value_or(0) : data.high);

    long double room = margin * (high - low);
    if (high - low <= 1e-13L * std::max(std::abs(low), log_ ? 1.0L : 0.0L)) {  // Constant, but for round-off.
        low = high = fix_high ? high : low;
        room = log_ || low == 0 ? 1 : std::abs(low) / 10;
        if (fix_low && fix_high) fix_low = fix_high = false;
    }
    if (!fix_low) low -= room;
    if (!fix_high) high += room;
    low_ = log_ ? std::pow(10.0L, low) : low;
    high_ = log_ ? std::pow(10.0L, high) : high;
}

double Scale::fraction(long double value) const {
    const long double part = log_ ? std::log(value / low_) / std::log(high_ / low_) : (value - low_) / (high_ - low_);
    return static_cast<double>(std::isfinite(part) ? std::clamp(part, -1e12L, 1e12L) : part);
}

Ticks choose_ticks(const Scale& scale, double intervals, const std::vector<Tick>& named) {
    intervals = std::clamp(intervals, 4.0, 10.0);
    if (named.empty()) return scale.log() ? logarithmic_ticks(scale, intervals) : linear_ticks(scale, intervals);
    Ticks ticks;
    for (const Tick& tick : named) {
        const double fraction = scale.fraction(tick.at);
        if (is_on_axis(fraction)) ticks.major.push_back({fraction, tick.label.markup()});
    }
    return ticks;
}

}  // namespace lozenge::plot
