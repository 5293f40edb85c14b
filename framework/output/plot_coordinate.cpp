#include "output/plot_coordinate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"

namespace lozenge::plot {

Coordinate::Coordinate(const NetcdfReader& file, int dimension)
    : file_(&file),
      variable_(file.variable(file.name_of(dimension))),
      name_(variable_.name == "time" ? "t" : variable_.name) {
    if (variable_.dimensions != std::vector{dimension}) {
        refuse("{0}: {1} has not the shape {1}({1}) of a coordinate. Give a result.", file.name(), variable_.name);
    }
    if (!survey()) sort();
    if (size_ == 0) refuse("{}: has no value of {} yet. Let its run go on.", file.name(), name_);
    find_ends();
    limit_to(-HUGE_VAL, HUGE_VAL);
}

bool Coordinate::survey() {
    const std::size_t length = file_->length_of(variable_.dimensions.front());
    bool increasing = true;
    double previous = -HUGE_VAL;
    while (size_ < length) {
        for (const double next : values(size_, std::min(samples_per_piece, length - size_))) {
            if (!std::isfinite(next)) return increasing;  // The rest has not been written yet.
            increasing = increasing && next >= previous;
            previous = next;
            ++size_;
        }
    }
    return increasing;
}

void Coordinate::sort() {
    unsorted_ = values(0, size_);
    order_.resize(size_);
    std::iota(order_.begin(), order_.end(), 0);
    std::sort(order_.begin(), order_.end(), [&](std::size_t a, std::size_t b) { return unsorted_[a] < unsorted_[b]; });
}

void Coordinate::find_ends() {
    start_ = value(0);
    finish_ = value(size_ - 1);
    const std::vector<double> domain = file_->numbers_attribute(NetcdfReader::global, "domain");
    if (variable_.name != "x" || is_discrete() || domain.size() != 2) return;
    const double reach = 0.51 * (finish_ - start_) / static_cast<double>(size_ - 1);
    if (domain[0] < start_ && start_ - domain[0] < reach) start_ = domain[0];
    if (domain[1] > finish_ && domain[1] - finish_ < reach) finish_ = domain[1];
}

std::vector<double> Coordinate::values(std::size_t first, std::size_t count) const {
    if (order_.empty()) return file_->line(variable_, {first}, 0, count);
    std::vector<double> sorted(count);
    for (std::size_t i = 0; i < count; ++i) sorted[i] = unsorted_[order_[first + i]];
    return sorted;
}

std::size_t Coordinate::count_below(double bound) const {
    std::size_t least = 0;
    for (std::size_t most = size_; least < most;) {
        const std::size_t middle = std::midpoint(least, most);
        if (value(middle) < bound) {
            least = middle + 1;
        } else {
            most = middle;
        }
    }
    return least;
}

std::size_t Coordinate::nearest(double wanted) const {
    const std::size_t above = std::min(count_below(wanted), size_ - 1);
    return above > 0 && wanted - value(above - 1) < value(above) - wanted ? above - 1 : above;
}

void Coordinate::refuse_outside(const std::string& wanted) const {
    const std::string held = size_ == 1
                                 ? fmt::format("only the value {:.10g}", value(0))
                                 : fmt::format("{} values from {:.10g} to {:.10g}", size_, value(0), value(size_ - 1));
    refuse("{0}: has nothing at {1} = {2}. Its {1} has {3}.", file_->name(), name_, wanted, held);
}

void Coordinate::fix_at(double wanted) {
    const double slack = 1e-9 * std::max(std::abs(start_), std::abs(finish_));
    if (wanted < start_ - slack || wanted > finish_ + slack) refuse_outside(fmt::format("{:.10g}", wanted));
    fix_at_rank(nearest(wanted));
}

void Coordinate::fix_at_rank(std::size_t rank) {
    begin_ = rank;
    end_ = rank + 1;
    low_ = high_ = value(rank);
}

void Coordinate::limit_to(double from, double to) {
    low_ = std::max(from, start_);
    high_ = std::min(to, finish_);
    // An evenly spaced scan's 0.2 may be 0.19999999999999998.
    const double slack = is_discrete() ? 1e-14 * std::max(std::abs(low_), std::abs(high_)) : 0;
    begin_ = count_below(low_ - slack);
    end_ = count_below(std::nextafter(high_ + slack, HUGE_VAL));
    if (is_discrete() ? begin_ >= end_ : low_ > high_) refuse_outside(fmt::format("{:.10g} to {:.10g}", from, to));
    if (is_discrete()) {
        low_ = value(begin_);
        high_ = value(end_ - 1);
    } else {
        if (begin_ > 0 && (begin_ == size_ || value(begin_) > low_)) --begin_;
        if (end_ < size_ && (end_ == 0 || value(end_ - 1) < high_)) ++end_;
    }
    if (low_ == high_ || is_fixed()) fix_at_rank(nearest(low_));
}

bool Coordinate::is_logarithmic() const {
    if (!is_parameter() || count() < 3 || low_ <= 0 || high_ < 20 * low_) return false;
    const double median = value(begin_ + count() / 2);
    return median < low_ + (high_ - low_) / 3;
}

}  // namespace lozenge::plot
