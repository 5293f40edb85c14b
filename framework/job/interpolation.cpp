#include "job/interpolation.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "job/stencils.hpp"
#include "numerics/spline.hpp"

namespace lozenge::input {
namespace {

/// Room for coordinates that were rounded when written.
constexpr double spacing_slack = 1.05;

struct DataEnd {
    std::size_t point;
    double shortfall;  ///< Negative where the data pass the end of the domain.
    double spacing;
};

std::pair<DataEnd, DataEnd> data_ends(const std::vector<double>& x, const Mesh& mesh) {
    const std::size_t last = x.size() - 1;
    return {{0, x[0] - mesh.left, x[1] - x[0]}, {last, mesh.right - x[last], x[last] - x[last - 1]}};
}

/// Whether the data go round a periodic mesh but for one step across its seam, and are continuous there.
bool closes_ring(const Samples& samples, const Mesh& mesh, double jump) {
    const auto [left, right] = data_ends(samples.x, mesh);
    const double seam = left.shortfall + right.shortfall;
    if (seam < 0.1 * std::min(left.spacing, right.spacing)) return false;
    if (seam > spacing_slack * std::max(left.spacing, right.spacing)) return false;
    const std::vector<double>& x = samples.x;
    const std::vector<double>& u = samples.values;
    double steepest = 0;
    for (std::size_t i = 1; i < x.size(); ++i)
        steepest = std::max(steepest, std::abs(u[i] - u[i - 1]) / (x[i] - x[i - 1]));
    return std::abs(u.front() + jump - u.back()) <= 2 * steepest * seam + 1e-12 * std::abs(jump);
}

/// The first or last of the coordinates, if the data stop short of the domain there.
std::optional<std::size_t> short_end(const std::vector<double>& x, const Mesh& mesh, bool periodic) {
    const auto [left, right] = data_ends(x, mesh);
    const double seam = std::max(left.shortfall, 0.0) + std::max(right.shortfall, 0.0);
    for (const DataEnd& end : {left, right}) {
        if (end.shortfall <= spacing_slack * end.spacing / 2) continue;
        if (!periodic || seam > spacing_slack * end.spacing) return end.point;
    }
    return std::nullopt;
}

[[noreturn]] void refuse_short_data(const std::string& origin, const Mesh& mesh, int axis, std::size_t end, double x) {
    refuse(
        "{}: the data stop short of the domain [{:g}, {:g}]: they {} at {} = {:g}. Extend them, or shrink mesh.domain.",
        origin, mesh.left, mesh.right, end == 0 ? "begin" : "end", axis_names[axis], x);
}

/// The spline through the data and their periodic copies. The effect of a quintic spline's ends falls by a factor of
/// 0.43 a point, so it is round-off after those that are added.
Spline ring_spline(const Samples& samples, double period, double jump) {
    constexpr std::ptrdiff_t added = 48;
    const auto count = static_cast<std::ptrdiff_t>(samples.x.size());
    std::vector<double> x;
    std::vector<double> values;
    for (std::ptrdiff_t i = -added; i < count + added; ++i) {
        const std::ptrdiff_t point = (i % count + count) % count;
        const double turns = static_cast<double>(i - point) / static_cast<double>(count);
        x.push_back(samples.x[point] + turns * period);
        values.push_back(samples.values[point] + turns * jump);
    }
    return {std::move(x), std::move(values)};
}

}  // namespace

std::shared_ptr<const GridData> as_grid(const Samples& samples) {
    const auto read_row = [values = samples.values](std::size_t /*row*/, std::span<double> row) {
        std::copy(values.begin(), values.end(), row.begin());
    };
    return std::make_shared<const GridData>(GridSource{samples.file, samples.description, {samples.x}, read_row});
}

Spline fit_spline(const Samples& samples, const Mesh& mesh, std::optional<double> periodic_jump) {
    try {
        return periodic_jump && closes_ring(samples, mesh, *periodic_jump)
                   ? ring_spline(samples, mesh.length(), *periodic_jump)
                   : Spline(samples.x, samples.values);
    } catch (const Refusal& refusal) {
        refuse("{}: {}", samples.file.string(), refusal);
    }
}

std::optional<std::string> find_weak_interval(const Samples& samples, const Spline& spline, const Mesh& mesh) {
    constexpr std::size_t neighbours = 6;
    const std::vector<double>& x = samples.x;
    const std::vector<double>& u = samples.values;
    const auto [lowest, highest] = std::minmax_element(u.begin(), u.end());
    const double margin = 0.1 * (*highest - *lowest) + 1e-9 * std::abs(*highest);
    for (std::size_t i = 1; i < x.size(); ++i) {
        if (x[i] < mesh.left || x[i - 1] > mesh.right) continue;
        double widest = 0;
        for (std::size_t k = i > neighbours ? i - neighbours : 1; k < std::min(i + neighbours, x.size()); ++k) {
            if (k != i) widest = std::max(widest, x[k] - x[k - 1]);
        }
        const double middle = spline((x[i - 1] + x[i]) / 2);
        const bool hole = x.size() > neighbours && x[i] - x[i - 1] > 5 * widest;
        if (!hole && middle >= *lowest - margin && middle <= *highest + margin) continue;
        return fmt::format("{}: {}: {} between x = {:g} and {:g}. Add points there, or smooth the data.",
                           samples.file.string(), samples.origin(i),
                           hole ? "the spline bridges a wide gap" : "the spline overshoots the data", x[i - 1], x[i]);
    }
    return std::nullopt;
}

Interpolant interpolate(const Samples& samples, const Mesh& mesh, std::optional<double> periodic_jump) {
    if (const auto end = short_end(samples.x, mesh, periodic_jump.has_value())) {
        refuse_short_data(samples.file.string() + ": " + samples.origin(*end), mesh, 0, *end, samples.x[*end]);
    }
    // The Fourier method needs few points for a wave, and a spline through so few would lose most of its digits.
    if ((mesh.of_points || samples.is_of_points) && is_evenly_spaced(samples.x)) {
        return {grid_interpolant(as_grid(samples), {{mesh, periodic_jump}}), samples.warnings};
    }
    const Spline spline = fit_spline(samples, mesh, periodic_jump);
    Interpolant interpolant;
    interpolant.function.depends_on_t = false;
    interpolant.function.evaluate = [spline](std::size_t count, const double* x, const double*, double* values) {
        std::transform(x, x + count, values, std::cref(spline));
    };
    interpolant.warnings = samples.warnings;
    if (const auto warning = find_weak_interval(samples, spline, mesh)) interpolant.warnings.push_back(*warning);
    return interpolant;
}

SpaceTimeFunction interpolate(const std::shared_ptr<const GridData>& grid, const std::vector<AxisOfJob>& axes) {
    for (int axis = 0; axis < grid->dimensions(); ++axis) {
        const std::vector<double>& x = grid->coordinates(axis);
        if (const auto end = short_end(x, axes[axis].mesh, axes[axis].periodic_jump.has_value())) {
            refuse_short_data(grid->source().description, axes[axis].mesh, axis, *end, x[*end]);
        }
    }
    return grid_interpolant(grid, axes);
}

}  // namespace lozenge::input
