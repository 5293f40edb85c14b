#include "schemes/fourier/fourier_grid.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace lozenge::fourier {

FourierGrid::FourierGrid(std::vector<AxisWaves> axes, std::shared_ptr<Neighbours> neighbours, Transform* transform)
    : axes_(std::move(axes)), neighbours_(std::move(neighbours)), transform_(transform) {}

std::vector<std::int64_t> FourierGrid::shape() const {
    std::vector<std::int64_t> sizes(axes_.size());
    std::transform(axes_.begin(), axes_.end(), sizes.begin(), std::mem_fn(&AxisWaves::points));
    return sizes;
}

std::vector<double> FourierGrid::coordinates(int axis, PointRange points) const {
    std::vector<double> along(points.count);
    for (std::int64_t j = 0; j < points.count; ++j)
        along[j] = axes_[axis].left + axes_[axis].distance(points.first + j);
    return along;
}

double FourierGrid::weight() const {
    double volume = 1;
    for (const AxisWaves& axis : axes_) volume *= axis.spacing();
    return volume;
}

std::vector<double> FourierGrid::weights(PointRange points) const {
    std::vector<double> equal(points.count, weight());
    return equal;
}

std::vector<std::pair<std::string, std::int64_t>> FourierGrid::counts() const {
    if (axes_.size() == 1) return {{"points", axes_[0].points}};
    std::vector<std::pair<std::string, std::int64_t>> named;
    for (std::size_t axis = 0; axis < axes_.size(); ++axis)
        named.emplace_back(std::string("points_") + axis_names[axis], axes_[axis].points);
    return named;
}

std::int64_t FourierGrid::slabs_per_block() const {
    constexpr std::int64_t points_of_a_line = 1024;
    return axes_.size() == 1 ? points_of_a_line : axes_.size() == 2 ? rows_per_block(axes_) : 1;
}

// A slab's point lies in its middle, so that round-off in a position cannot move it to the next.
double FourierGrid::slab_start(std::int64_t slab) const {
    const AxisWaves& last = axes_.back();
    if (slab == slabs()) return last.left + last.length;
    return last.left + std::max(0.0, last.distance(slab) - last.spacing() / 2);
}

std::int64_t FourierGrid::slab_of(double position) const {
    const AxisWaves& last = axes_.back();
    auto slab = std::clamp<std::int64_t>(std::llround((position - last.left - last.distance(0)) / last.spacing()), 0,
                                         slabs() - 1);
    while (slab > 0 && position < slab_start(slab)) --slab;
    while (slab + 1 < slabs() && position >= slab_start(slab + 1)) ++slab;
    return slab;
}

// With z = ramp + z̃, the conserved integral is ∫ z̃ᵀM (∂z̃/∂x + 2 ∂ramp/∂x): the ramp's own term, ∫ rampᵀM ∂z̃/∂x,
// is taken by parts, and what that leaves at the ends is the flux through them. A moving ramp differs from line to
// line. Along a further axis its potential is taken with opposite values at the two ends of x, which is the gauge in
// which a localised wave keeps its momentum.
std::vector<double> FourierGrid::skew_sums(const Problem& problem, const std::vector<double>& matrix, int axis,
                                           double /*t*/, const FieldValues& values, int /*threads*/) const {
    Transform& transform = *transform_;
    const Matrix M = square_matrix(matrix);
    const Ramp ramp = ramp_of(problem, transform.basis());
    const std::int64_t points_per_block = points_of({0, slabs_per_block()}).count;
    if (!moving_) moving_ = moving_ramps(problem);
    const AxisWaves& along_x = axes_[0];
    // Of the ramp along x on the line that begins at a point, beyond the fixed one.
    const auto further_slope = [&](int field, std::int64_t first) {
        double slope = 0;
        for (const MovingRamp& moving : *moving_) {
            if (moving.field != field) continue;
            for (int f = 0; f < M.rows(); ++f) {
                const double* const line = &values[f][first];
                if (moving.slope[f] != 0) slope += moving.slope[f] * std::accumulate(line, line + along_x.points, 0.0);
            }
            slope = slope / static_cast<double>(along_x.points) - ramp.slopes(field, 0);
        }
        return slope;
    };
    const auto without_ramp = [&](int field, const Rows& rows, double* to) {
        std::copy_n(&values[field][rows.first_point], rows.points, to);
        transform.add_ramp(ramp, field, -1, rows, to);
        for (std::int64_t row = 0; has_moving_ramp(*moving_, field) && row < rows.count; ++row) {
            double* const line = to + row * along_x.points;
            const double slope = further_slope(field, rows.first_point + row * along_x.points);
            const double between_ends = line[0] + slope * along_x.length / 2;
            for (std::int64_t j = 0; j < along_x.points; ++j)
                line[j] -= axis == 0 ? slope * along_x.distance(j) : between_ends;
        }
    };
    std::vector<double> sums(blocks());
    std::vector<Array<double>> partners(transform.threads(), Array<double>(transform.most_points_in_rows()));
    for (int g = 0; g < M.cols(); ++g) {
        if (M.col(g).isZero(0)) continue;
        const Part field{0, transform.basis().parities[g]}, slope{0, field.parity ^ 1U << axis};
        const Pass there{{}, {field}}, back{{slope}, {}};
        transform.in_space({&there, 1}, [&](std::size_t, const Rows& rows) { without_ramp(g, rows, rows.to[0]); });
        transform.in_modes({{field}, {slope}}, [&](const Panel& panel) {
            transform.for_each_mode(panel.index, [&](std::int64_t mode, const WaveVector& k) {
                const Complex z = panel.from[0][mode - panel.first];
                panel.to[0][mode - panel.first] = {-k[axis] * z.imag(), k[axis] * z.real()};
            });
        });
        transform.in_space({&back, 1}, [&](std::size_t, const Rows& rows) {
            double* const partner = partners[rows.thread].data();
            for (int f = 0; f < M.rows(); ++f) {
                if (M(f, g) == 0) continue;
                without_ramp(f, rows, partner);
                double sum = 0;
                for (std::int64_t first = 0; first < rows.points; first += along_x.points) {
                    const double further = axis == 0 ? further_slope(g, rows.first_point + first) : 0;
                    const double from_ramp = 2 * (ramp.slopes(g, axis) + further);
                    for (std::int64_t j = first; j < first + along_x.points; ++j)
                        sum += partner[j] * (rows.from[0][j] + from_ramp);
                }
                sums[rows.first_point / points_per_block] += weight() * M(f, g) * sum;
            }
        });
    }
    return sums;
}

}  // namespace lozenge::fourier
