#include "schemes/diamond/dense_output.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "schemes/diamond/zigzag.hpp"

namespace lozenge {
namespace {

/// A point lies in the diamond `shift` places after its cell, at `offset` cells from that diamond's centre.
struct Placement {
    int shift;
    double offset;
};

std::optional<Placement> place_in(const RowSlice& slice, double fraction) {
    // Both rows decide by the same comparison, so that each point belongs to just one.
    const bool upper_is_on_cells = is_centred_on_cells(slice.row) == slice.upper_half;
    const double from_upper = upper_is_on_cells ? std::abs(fraction - 0.5) : std::min(fraction, 1 - fraction);
    if ((from_upper <= (1 - slice.theta) / 2) != slice.upper_half) return std::nullopt;
    if (is_centred_on_cells(slice.row)) return Placement{0, fraction - 0.5};
    return fraction < 0.5 ? Placement{0, fraction} : Placement{1, fraction - 1};
}

Stencil stencil_at(const RowSlice& slice, double offset) {
    const double half_steps = slice.theta + (slice.upper_half && slice.row >= 0 ? 1 : 0);
    return slice.system->stencil(offset * slice.dx, half_steps * slice.dt / 2);
}

void write_point(const LocalSystem& system, const LocalSolution& solution, const Stencil& stencil, std::size_t point,
                 FieldValues& values) {
    for (int field = 0; field < system.fields; ++field)
        values[field][point] = interpolate(system, solution, stencil, field);
}

/// Every diamond has its points in the same places, so they share their stencils.
class RepeatedPointSampler : public RowObserver {
public:
    struct Point {
        int shift;
        std::size_t index;
        Stencil stencil;
    };

    RepeatedPointSampler(const LocalSystem& system, std::vector<Point> points, std::size_t per_cell, Strip strip,
                         FieldValues& values)
        : system_(&system), points_(std::move(points)), per_cell_(per_cell), cells_(strip.count), values_(&values) {}

    [[nodiscard]] bool wants(std::int64_t /*first*/, int /*count*/) const override { return true; }

    void take(std::int64_t diamond, const LocalSolution& solution) const override {
        for (const Point& point : points_) {
            const std::int64_t cell = diamond - point.shift;
            if (cell < 0 || cell >= cells_) continue;
            write_point(*system_, solution, point.stencil, cell * per_cell_ + point.index, *values_);
        }
    }

private:
    const LocalSystem* system_;
    std::vector<Point> points_;
    std::size_t per_cell_;
    std::int64_t cells_;
    FieldValues* values_;
};

class ListedPointSampler : public RowObserver {
public:
    struct Point {
        std::int64_t diamond;
        std::size_t index;
        double offset;
    };

    ListedPointSampler(const RowSlice& slice, std::vector<Point> points, FieldValues& values)
        : slice_(slice), points_(std::move(points)), values_(&values) {
        std::sort(points_.begin(), points_.end(), [](const Point& a, const Point& b) { return a.diamond < b.diamond; });
    }

    [[nodiscard]] bool wants(std::int64_t first, int count) const override {
        return from(first) != from(first + count);
    }

    void take(std::int64_t diamond, const LocalSolution& solution) const override {
        for (auto point = from(diamond); point != points_.end() && point->diamond == diamond; ++point) {
            write_point(*slice_.system, solution, stencil_at(slice_, point->offset), point->index, *values_);
        }
    }

private:
    [[nodiscard]] std::vector<Point>::const_iterator from(std::int64_t diamond) const {
        return std::partition_point(points_.begin(), points_.end(),
                                    [=](const Point& point) { return point.diamond < diamond; });
    }

    RowSlice slice_;
    std::vector<Point> points_;
    FieldValues* values_;
};

}  // namespace

std::pair<std::int64_t, double> SamplePoints::locate(const Mesh& mesh, Strip strip, std::size_t point) const {
    if (fractions.empty()) return {mesh.cell_of(positions[point]), positions[point]};
    const std::int64_t cell = strip.first + static_cast<std::int64_t>(point / fractions.size());
    return {cell, mesh.position(cell, fractions[point % fractions.size()])};
}

std::unique_ptr<RowObserver> make_sampler(const RowSlice& slice, const Mesh& mesh, Strip strip,
                                          const SamplePoints& points, FieldValues& values) {
    std::vector<RepeatedPointSampler::Point> repeated;
    for (std::size_t k = 0; k < points.fractions.size(); ++k) {
        const std::optional<Placement> place = place_in(slice, points.fractions[k]);
        if (place) repeated.push_back({place->shift, k, stencil_at(slice, place->offset)});
    }
    if (!repeated.empty()) {
        return std::make_unique<RepeatedPointSampler>(*slice.system, std::move(repeated), points.fractions.size(),
                                                      strip, values);
    }

    std::vector<ListedPointSampler::Point> listed;
    for (std::size_t k = 0; k < points.positions.size(); ++k) {
        const auto [cell, x] = points.locate(mesh, strip, k);
        const std::optional<Placement> place =
            place_in(slice, std::clamp((x - mesh.position(cell)) / slice.dx, 0.0, 1.0));
        if (place && strip.holds(cell)) listed.push_back({cell - strip.first + place->shift, k, place->offset});
    }
    return std::make_unique<ListedPointSampler>(slice, std::move(listed), values);
}

std::unique_ptr<RowObserver> make_corner_sampler(const LocalSystem& system, Strip strip, FieldValues& values) {
    const std::vector<RepeatedPointSampler::Point> corner{{0, 0, system.corner_stencil}};
    return std::make_unique<RepeatedPointSampler>(system, corner, 1, strip, values);
}

}  // namespace lozenge
