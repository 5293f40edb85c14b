#include "job/grid_interpolation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "job/stencils.hpp"

namespace lozenge::input {
namespace {

/// By the number of dimensions. A stencil of m points errs by about sin^m(k h/2) in a wave of wavenumber k, and the
/// work for a scattered point is m to the power of the dimensions.
constexpr std::array<std::size_t, max_axes> stencil_widths{64, 32, 20};

/// The number of points after which the data repeat, if they span one period of the job and join up across its seam.
std::optional<std::size_t> period_in_points(const GridData& data, int axis, const AxisOfJob& own) {
    const std::vector<double>& x = data.coordinates(axis);
    if (!own.periodic_jump || !is_evenly_spaced(x)) return std::nullopt;
    const auto size = static_cast<double>(x.size());
    const double points = own.mesh.length() / (x.back() - x.front()) * (size - 1), period = std::round(points);
    if (std::abs(points - period) > 1e-9 || (period != size && period != size - 1)) return std::nullopt;
    const Seam& seam = data.seam(axis);
    const double step =
        std::max(std::abs(seam.least_rise - *own.periodic_jump), std::abs(seam.most_rise - *own.periodic_jump));
    if (step > 2 * seam.steepest_step + 1e-12 * data.largest_magnitude()) return std::nullopt;
    return static_cast<std::size_t>(period);
}

/// The data on one line along x. Each of its values is found when it is first asked for.
class InterpolatedRow {
public:
    explicit InterpolatedRow(const GridData& data) : data_(&data), width_(data.coordinates(0).size()) {}

    void move_to_slabs(const Stencil& across_slabs) {
        slab_weights_ = across_slabs.weights;
        slabs_.clear();
        for (const std::size_t index : across_slabs.points) slabs_.push_back(data_->slab(index));
        ++visit_;
    }
    void move_to_rows(const Stencil& across_rows) {
        rows_ = across_rows;
        ++visit_;
    }

    [[nodiscard]] double operator[](std::size_t i) {
        Known& known = known_[i % known_.size()];
        if (known.visit == visit_ && known.point == i) return known.value;
        double sum = 0;
        for (std::size_t k = 0; k < slabs_.size(); ++k) {
            const double* const column = slabs_[k]->data() + i;
            double in_slab = 0;
            for (std::size_t j = 0; j < rows_.points.size(); ++j)
                in_slab += rows_.weights[j] * column[rows_.points[j] * width_];
            sum += slab_weights_[k] * in_slab;
        }
        known = {visit_, i, sum};
        return sum;
    }

private:
    struct Known {
        std::size_t visit = 0;
        std::size_t point = 0;
        double value = 0;
    };

    const GridData* data_;
    std::size_t width_;
    std::vector<GridData::Slab> slabs_;
    std::vector<double> slab_weights_;
    Stencil rows_;
    std::size_t visit_ = 0;
    std::array<Known, 128> known_;  ///< More than a stencil spans.
};

class GridInterpolant {
public:
    GridInterpolant(std::shared_ptr<const GridData> data, const std::vector<AxisOfJob>& axes) : data_(std::move(data)) {
        for (int axis = 0; axis < data_->dimensions(); ++axis) {
            stencils_.emplace_back(data_->coordinates(axis), stencil_widths[axes.size() - 1],
                                   period_in_points(*data_, axis, axes[axis]), axes[axis].is_smooth);
            orders_[axis] = axes[axis].order;
            jumps_[axis] = axes[axis].periodic_jump.value_or(0);
        }
    }

    // The points are taken slab by slab and row by row, so that each slab is read once, and a row is shared.
    void operator()(std::size_t count, const double* x, const double* /*t*/, double* values) const {
        const int last = data_->dimensions() - 1;
        const auto across = [&](std::size_t p) {
            return std::pair(last > 0 ? x[last * count + p] : 0, last == 2 ? x[count + p] : 0);
        };
        std::vector<std::size_t> order(count);
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {}, across);

        std::array<Stencil, max_axes> stencil;
        InterpolatedRow row(*data_);
        std::pair<double, double> before(NAN, NAN);
        for (const std::size_t p : order) {
            const auto [of_slab, of_row] = across(p);
            if (of_slab != before.first) {
                if (last > 0) stencils_[last].find(of_slab, stencil[last], orders_[last]);
                row.move_to_slabs(last > 0 ? stencil[last] : Stencil());
            }
            if (last == 2 && of_row != before.second) {
                stencils_[1].find(of_row, stencil[1], orders_[1]);
                row.move_to_rows(stencil[1]);
            }
            before = {of_slab, of_row};
            stencils_[0].find(x[p], stencil[0], orders_[0]);
            values[p] = 0;
            for (std::size_t i = 0; i < stencil[0].points.size(); ++i)
                values[p] += stencil[0].weights[i] * row[stencil[0].points[i]];
            for (int axis = 0; axis <= last; ++axis) values[p] += stencil[axis].turns * jumps_[axis];
        }
    }

private:
    std::shared_ptr<const GridData> data_;
    std::vector<Stencils> stencils_;
    std::array<double, max_axes> jumps_{};
    std::array<int, max_axes> orders_{};
};

}  // namespace

SpaceTimeFunction grid_interpolant(std::shared_ptr<const GridData> data, const std::vector<AxisOfJob>& axes) {
    return {.evaluate = GridInterpolant(std::move(data), axes), .depends_on_t = false};
}

}  // namespace lozenge::input
