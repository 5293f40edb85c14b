#include "job/grid_data.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/sha256.hpp"
#include "problem/section.hpp"

namespace lozenge::input {
namespace {

void add_to_digest(Sha256& hash, std::vector<double> numbers) {
    for (double& number : numbers) number += 0.0;  // −0 + 0 is 0.
    hash.add({reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)});
}

/// Takes in one line of `count` values, of which it asks only for the few at each end.
template <class ValueAt>
void measure_line(Seam& seam, std::size_t count, ValueAt value_at) {
    constexpr std::size_t steps_at_end = 2;
    const std::size_t last = count - 1;
    seam.least_rise = std::min(seam.least_rise, value_at(last) - value_at(0));
    seam.most_rise = std::max(seam.most_rise, value_at(last) - value_at(0));
    for (std::size_t k = 0; k < std::min(steps_at_end, last); ++k) {
        seam.steepest_step = std::max({seam.steepest_step, std::abs(value_at(k + 1) - value_at(k)),
                                       std::abs(value_at(last - k) - value_at(last - k - 1))});
    }
}

}  // namespace

GridData::GridData(GridSource source)
    : source_(std::move(source)), descends_(source_.coordinates.size()), seams_(source_.coordinates.size()) {
    Sha256 hash;
    for (int axis = 0; axis < dimensions(); ++axis) {
        put_in_order(axis);
        add_to_digest(hash, coordinates(axis));
    }
    for (std::size_t index = 0; index < slabs(); ++index) {
        const Slab values = slab(index);
        require_finite(*values, index);
        measure_seams_within(*values);
        for (const double value : *values) largest_ = std::max(largest_, std::abs(value));
        add_to_digest(hash, *values);
    }
    if (dimensions() > 1) measure_seam_of_slabs();
    digest_ = hash.finish();
    if (recent_.size() == slabs()) source_.read_row = nullptr;  // All is held, so its file can close.
}

void GridData::put_in_order(int axis) {
    std::vector<double>& x = source_.coordinates[axis];
    if (x.size() < 2) {
        refuse("{}: has fewer than two points along {}. Give data across the whole domain.", source_.description,
               axis_names[axis]);
    }
    descends_[axis] = x.back() < x.front();
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (std::isfinite(x[i]) && (i == 0 || (descends_[axis] ? x[i] < x[i - 1] : x[i] > x[i - 1]))) continue;
        refuse("{}: at index {} the coordinate {} = {} is {}. Sort the points, and give each once.",
               source_.description, i, axis_names[axis], x[i], std::isfinite(x[i]) ? "out of order" : "not finite");
    }
    if (descends_[axis]) std::reverse(x.begin(), x.end());
}

std::vector<double> GridData::read_slab(std::size_t index) const {
    const std::size_t width = coordinates(0).size(), rows = rows_per_slab();
    const std::size_t stored_slab = dimensions() > 1 && descends_.back() ? slabs() - 1 - index : index;
    std::vector<double> values(width * rows);
    for (std::size_t row = 0; row < rows; ++row) {
        const std::size_t stored_row = dimensions() == 3 && descends_[1] ? rows - 1 - row : row;
        const std::span<double> line(values.data() + row * width, width);
        source_.read_row(stored_slab * rows + stored_row, line);
        if (descends_[0]) std::reverse(line.begin(), line.end());
    }
    return values;
}

GridData::Slab GridData::slab(std::size_t index) const {
    // Enough for a stencil of the interpolation in each thread, and for the whole of a small grid.
    constexpr std::size_t slabs_per_thread = 36, least_numbers = 1 << 20;
    const std::scoped_lock lock(mutex_);
    readers_.insert(std::this_thread::get_id());
    const std::size_t least_slabs = slabs_per_thread * readers_.size();
    const auto found = std::ranges::find(recent_, index, &std::pair<std::size_t, Slab>::first);
    if (found != recent_.end()) {
        recent_.splice(recent_.begin(), recent_, found);
    } else {
        recent_.emplace_front(index, std::make_shared<const std::vector<double>>(read_slab(index)));
        if (recent_.size() > std::max(least_slabs, least_numbers / recent_.front().second->size())) recent_.pop_back();
    }
    return recent_.front().second;
}

void GridData::require_finite(const std::vector<double>& values, std::size_t slab) const {
    const auto gap = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
    if (gap == values.end()) return;
    const std::size_t point = gap - values.begin(), width = coordinates(0).size();
    std::array<double, max_axes> position{coordinates(0)[point % width]};
    if (dimensions() == 3) position[1] = coordinates(1)[point / width];
    if (dimensions() > 1) position[dimensions() - 1] = source_.coordinates.back()[slab];
    refuse("{}: the value at {} is missing or not finite. Mend the data.", source_.description,
           place_text(dimensions(), position));
}

void GridData::measure_seams_within(const std::vector<double>& values) {
    const std::size_t width = coordinates(0).size(), rows = rows_per_slab();
    for (std::size_t row = 0; row < rows; ++row) {
        measure_line(seams_[0], width, [&](std::size_t i) { return values[row * width + i]; });
    }
    for (std::size_t i = 0; dimensions() == 3 && i < width; ++i) {
        measure_line(seams_[1], rows, [&](std::size_t row) { return values[row * width + i]; });
    }
}

void GridData::measure_seam_of_slabs() {
    std::vector<Slab> held(slabs());
    for (std::size_t point = 0; point < coordinates(0).size() * rows_per_slab(); ++point) {
        measure_line(seams_.back(), slabs(), [&](std::size_t index) {
            if (!held[index]) held[index] = slab(index);
            return (*held[index])[point];
        });
    }
}

}  // namespace lozenge::input
