#include "job/defined_table.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/sha256.hpp"
#include "job/file_format.hpp"
#include "job/grid_interpolation.hpp"
#include "job/interpolation.hpp"
#include "job/values.hpp"
#include "numerics/spline.hpp"

namespace lozenge::input {
namespace {

/// An end is judged by how much the data change over this share of the axis next to it, as a share of their range.
constexpr double outer_share = 0.05;
constexpr double flat_change = 1e-3;     ///< Up to this the end's value goes on beyond it.
constexpr double settled_change = 1e-6;  ///< Up to this, with no warning.

using Orders = std::array<int, max_axes>;

struct TableEnd {
    double position = 0;  ///< Up to which the data are interpolated.
    double change = 0;    ///< Near it, as a share of the range.
    /// Whether it is flat only beside a hard core at the other end, and not beside its own half of the data.
    bool is_dwarfed = false;

    [[nodiscard]] bool is_flat() const { return change <= flat_change; }
};

struct TableAxis {
    std::array<TableEnd, 2> ends;
    AxisOfJob own;       ///< The domain of the data, and whether they close up across it.
    bool wraps = false;  ///< Whether the table repeats.
};

/// The real or the imaginary part.
struct TablePart {
    std::string name;
    std::string label;  ///< Tells the two parts apart.
    std::shared_ptr<const GridData> grid;
    std::vector<TableAxis> axes;
    std::optional<Spline> spline;  ///< In place of stencils.
};

class TableFunction final : public formula::Function {
public:
    TableFunction(std::shared_ptr<const TablePart> part, const Orders& orders)
        : Function(fmt::format("table {} {} {}", part->name, part->label, fmt::join(orders, " "))),
          part_(std::move(part)),
          orders_(orders) {
        if (part_->spline && orders[0] > Spline::degree) {
            refuse("the table {} has derivatives up to the order {}, and one of order {} is needed. Give a formula.",
                   part_->name, Spline::degree, orders[0]);
        }
        if (part_->spline) return;
        std::vector<AxisOfJob> axes(part_->axes.size());
        for (std::size_t axis = 0; axis < axes.size(); ++axis) {
            axes[axis] = part_->axes[axis].own;
            axes[axis].order = orders[axis];
        }
        interpolant_ = grid_interpolant(part_->grid, axes);
    }

    void evaluate(std::size_t count, const Arguments& arguments, double* values) const override {
        std::vector<double> positions(part_->axes.size() * count), factors(count, 1);
        for (std::size_t axis = 0; axis < part_->axes.size(); ++axis) {
            for (std::size_t p = 0; p < count; ++p) {
                positions[axis * count + p] = brought_within(axis, arguments[axis][p], factors[p]);
            }
        }
        if (part_->spline) {
            for (std::size_t p = 0; p < count; ++p) values[p] = part_->spline->derivative(positions[p], orders_[0]);
        } else {
            interpolant_.evaluate(count, positions.data(), nullptr, values);
        }
        for (std::size_t p = 0; p < count; ++p) values[p] *= factors[p];
    }

    [[nodiscard]] formula::Formula slope(int argument) const override {
        Orders orders = orders_;
        ++orders[argument];
        return formula::call_formula(std::make_shared<TableFunction>(part_, orders), {0, 1, 2});
    }

    [[nodiscard]] const TablePart& part() const { return *part_; }

private:
    /// Where to interpolate. `factor` becomes 0 for a slope beyond a flat end, and NaN where there is no value.
    double brought_within(std::size_t axis, double x, double& factor) const {
        const auto& [ends, own, wraps] = part_->axes[axis];
        if (x >= ends[0].position && x <= ends[1].position) return x;
        if (wraps && std::isfinite(x)) {
            const double rest = std::fmod(x - own.mesh.left, own.mesh.length());
            return rest + (rest < 0 ? own.mesh.right : own.mesh.left);
        }
        const TableEnd& end = ends[x > ends[1].position ? 1 : 0];
        if (orders_[axis] > 0) factor *= 0;
        if (!end.is_flat() || wraps || std::isnan(x)) factor = NAN;
        return end.position;
    }

    std::shared_ptr<const TablePart> part_;
    Orders orders_;
    SpaceTimeFunction interpolant_;
};

/// A radial result goes on through the origin as an even function, or as an odd one if it is like a flux. Near 0 the
/// first is a line in x², and so is the second over x. The third point tells which fits.
void mirror_at_origin(Samples& samples) {
    const std::vector<double> x = samples.x, u = samples.values;
    const std::size_t first = x[0] == 0 ? 1 : 0;
    if (x.size() < first + 3) return;
    const auto misfit = [&](int power) {
        const auto reduced = [&](std::size_t k) { return u[first + k] / std::pow(x[first + k], power); };
        const auto square = [&](std::size_t k) { return x[first + k] * x[first + k]; };
        const double foreseen = std::lerp(reduced(0), reduced(1), (square(2) - square(0)) / (square(1) - square(0)));
        return std::abs(foreseen - reduced(2)) * std::pow(x[first + 2], power);
    };
    const double sign = misfit(1) < misfit(0) ? -1 : 1;
    samples.x.assign(x.rbegin(), x.rend() - static_cast<std::ptrdiff_t>(first));
    samples.values.assign(u.rbegin(), u.rend() - static_cast<std::ptrdiff_t>(first));
    for (double& position : samples.x) position = -position;
    for (double& value : samples.values) value *= sign;
    samples.x.insert(samples.x.end(), x.begin(), x.end());
    samples.values.insert(samples.values.end(), u.begin(), u.end());
}

/// Wide stencils suit Gauss nodes in equal cells, whose gaps differ by a factor of at most 4.7, but not a graded mesh.
bool is_nearly_even(const std::vector<double>& x) {
    double least = HUGE_VAL, most = 0;
    for (std::size_t i = 1; i < x.size(); ++i) {
        least = std::min(least, x[i] - x[i - 1]);
        most = std::max(most, x[i] - x[i - 1]);
    }
    return most <= 5 * least;
}

/// How the values of one or both parts are spread.
struct Spread {
    double range = 0;
    double magnitude = 0;
    using ByEnd = std::array<std::array<double, 2>, max_axes>;
    ByEnd change{};       ///< The most near each end of each axis.
    ByEnd half_change{};  ///< The most in that half of the axis.

    void take_in(const GridData& grid) {
        const int last = grid.dimensions() - 1;
        const std::size_t slabs = last > 0 ? grid.coordinates(last).size() : 1;
        double lowest = HUGE_VAL, highest = -HUGE_VAL;
        for (std::size_t index = 0; index < slabs; ++index) {
            const GridData::Slab slab = grid.slab(index);
            lowest = std::min(lowest, std::ranges::min(*slab));
            highest = std::max(highest, std::ranges::max(*slab));
            for (int axis = 0; axis <= last; ++axis) {
                for (const int side : {0, 1}) {
                    take_in_end(grid, index, axis, side, outer_share, change[axis][side]);
                    take_in_end(grid, index, axis, side, 0.5, half_change[axis][side]);
                }
            }
        }
        range = std::max(range, highest - lowest);
        magnitude = std::max(magnitude, grid.largest_magnitude());
    }

    /// Compares each value of a slab within a share of the axis from an end with the value at that end of its line.
    static void take_in_end(const GridData& grid, std::size_t index, int axis, int side, double share, double& most) {
        const std::vector<double>& x = grid.coordinates(axis);
        const std::size_t end = side == 0 ? 0 : x.size() - 1;
        const auto is_near = [&](std::size_t i) {
            return std::max(i, end) - std::min(i, end) <= 1 || std::abs(x[i] - x[end]) <= share * (x.back() - x[0]);
        };
        const bool is_across_slabs = axis > 0 && axis == grid.dimensions() - 1;
        if (is_across_slabs && !is_near(index)) return;
        const GridData::Slab slab = grid.slab(index), end_slab = is_across_slabs ? grid.slab(end) : slab;
        const std::size_t stride = axis == 0 ? 1 : grid.coordinates(0).size();
        for (std::size_t point = 0; point < slab->size(); ++point) {
            const std::size_t i = is_across_slabs ? end : point / stride % x.size();
            if (!is_near(i)) continue;
            const double at_end = (*end_slab)[point - i * stride + end * stride];
            most = std::max(most, std::abs((*slab)[point] - at_end));
        }
    }
};

/// Data that reach the ends of their result's domain hold up to those. Others hold for half a spacing beyond an end
/// that is not flat, as they do for initial data.
TableAxis axis_of_table(const std::vector<TablePart>& parts, int axis, const Spread& spread, const DataOrigin& origin) {
    const std::vector<double>& x = parts.front().grid->coordinates(axis);
    TableAxis result{.own = {.mesh = {x.front(), x.back()}, .is_smooth = true}};
    bool is_ring = axis < std::ssize(origin.axes) && origin.axes[axis].is_periodic;
    for (const int side : {0, 1}) {
        const double outward = side == 0 ? -1 : 1, last = side == 0 ? x.front() : x.back();
        const double spacing = side == 0 ? x[1] - x[0] : x.back() - x[x.size() - 2];
        const double wall = axis < std::ssize(origin.axes) ? origin.axes[axis].ends[side] : NAN;
        const bool reaches_wall = std::abs(wall - last) <= 1.05 * spacing;
        is_ring = is_ring && reaches_wall;
        TableEnd& end = result.ends[side];
        const double change = spread.change[axis][side];
        end.change = change <= 1e-12 * spread.magnitude ? 0 : change / spread.range;
        end.position = reaches_wall ? wall : last;
        (side == 0 ? result.own.mesh.left : result.own.mesh.right) = end.position;
        if (!end.is_flat()) end.position += outward * (reaches_wall ? 1e-6 : 0.525) * spacing;
    }
    for (const int side : {0, 1}) {
        const double half = spread.half_change[axis][side];
        result.ends[side].is_dwarfed = !result.ends[1 - side].is_flat() && half > 1e-12 * spread.magnitude &&
                                       spread.change[axis][side] > flat_change * half;
    }
    for (const TablePart& part : parts) {
        const Seam& seam = part.grid->seam(axis);
        const double rise = std::max(std::abs(seam.least_rise), std::abs(seam.most_rise));
        is_ring = is_ring && rise <= 2 * seam.steepest_step + 1e-12 * spread.magnitude;
    }
    if (is_ring) result.own.periodic_jump = 0;
    result.wraps = is_ring && !(result.ends[0].is_flat() && result.ends[1].is_flat());
    return result;
}

TablePart read_table_part(SampleRequest request, Part which, const DataOrigin& origin, DefinedTable& table) {
    request.part = which;
    TablePart part{.label = which == Part::real ? "re" : "im"};
    if (origin.dimensions > 1) {
        part.grid = read_grid_frame(request, origin.dimensions);
        return part;
    }
    Samples samples = read_samples(request);
    if (which == Part::real) table.warnings = samples.warnings;
    if (origin.has_centre && samples.x[0] <= samples.x[1] - samples.x[0]) mirror_at_origin(samples);
    part.grid = as_grid(samples);
    if (origin.axes.empty() || !is_nearly_even(samples.x)) {
        const Mesh span{samples.x.front(), samples.x.back()};
        part.spline = fit_spline(samples, span, std::nullopt);
        if (const auto warning = find_weak_interval(samples, *part.spline, span)) table.warnings.push_back(*warning);
    }
    return part;
}

}  // namespace

std::shared_ptr<const DefinedTable> read_defined_table(const std::string& name, const SampleRequest& request) {
    auto table = std::make_shared<DefinedTable>(DefinedTable{.request = request});
    DataOrigin origin = data_format_of(request.file) == DataFormat::netcdf ? read_origin(request) : DataOrigin();
    if (origin.has_centre) origin.axes[0].ends[0] = -origin.axes[0].ends[1];
    std::vector<TablePart> parts{read_table_part(request, Part::real, origin, *table),
                                 read_table_part(request, Part::imaginary, origin, *table)};
    if (parts.back().grid->largest_magnitude() == 0) parts.pop_back();

    Spread spread;
    for (const TablePart& part : parts) spread.take_in(*part.grid);
    std::vector<TableAxis> axes;
    std::vector<int> variables;
    std::vector<std::size_t> counts;
    for (int axis = 0; axis < origin.dimensions; ++axis) {
        axes.push_back(axis_of_table(parts, axis, spread, origin));
        variables.push_back(variable_of_axis(axis));
        counts.push_back(parts.front().grid->coordinates(axis).size());
    }
    std::string digests;
    for (TablePart& part : parts) {
        part.name = name;
        part.axes = axes;
        digests += part.grid->digest();
        (&part == &parts.front() ? table->value.real : table->value.imaginary) = formula::call_formula(
            std::make_shared<TableFunction>(std::make_shared<const TablePart>(part), Orders{}), variables);
    }
    table->digest = sha256(digests);
    table->description =
        fmt::format("{} points{} from {}", fmt::join(counts, " × "),
                    origin.has_centre ? ", with their mirror images," : "", parts.front().grid->source().description);
    if (parts.size() == 2) table->description += ", with the imaginary part";
    return table;
}

bool is_table(const formula::Function& function) { return dynamic_cast<const TableFunction*>(&function) != nullptr; }

std::optional<Overreach> overreach(const formula::Function& table, const std::array<double, 3>& place) {
    const TablePart& part = dynamic_cast<const TableFunction&>(table).part();
    std::optional<Overreach> found;
    for (std::size_t axis = 0; axis < part.axes.size(); ++axis) {
        const auto& [ends, own, wraps] = part.axes[axis];
        const double x = place[axis];
        if (wraps || !(x < ends[0].position || x > ends[1].position)) continue;
        const TableEnd& end = ends[x > ends[1].position ? 1 : 0];
        if ((end.change <= settled_change && !end.is_dwarfed) || (found && end.is_flat())) continue;
        found = {!end.is_flat(),
                 part.name,
                 fmt::format("is read at {} = {:g}, but its data run from {:g} to {:g}, and still change by "
                             "{:.2g} of their range near that end",
                             axis_names[axis], x, own.mesh.left, own.mesh.right, end.change),
                 {own.mesh.left, own.mesh.right}};
    }
    return found;
}

}  // namespace lozenge::input
