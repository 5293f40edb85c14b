#include "job/given_initial.hpp"

#include <algorithm>
#include <cmath>

#include "base/packing.hpp"
#include "base/sha256.hpp"
#include "problem/probes.hpp"
#include "problem/section.hpp"

namespace lozenge::input {
namespace {

bool lies_in(const std::vector<Mesh>& axes, const std::array<double, max_axes>& position) {
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
        if (position[axis] < axes[axis].left || position[axis] > axes[axis].right) return false;
    }
    return true;
}

}  // namespace

SpaceTimeFunction given_function(const Entry& entry, const std::shared_ptr<const GivenField>& given, Job& job) {
    const int dimensions = job.problem.dimensions();
    std::vector<Mesh> axes(dimensions);
    for (int axis = 0; axis < dimensions; ++axis) axes[axis] = job.problem.mesh_along(axis);
    const auto evaluate = [given, axes, dimensions, key = entry.key()](std::size_t count, const double* x,
                                                                       const double*, double* values) {
        if (count == 0) return;
        const std::span<const double> positions(x, count * dimensions);
        std::fill_n(values, count, NAN);  // A value that the function leaves out is then refused.
        given->function(positions, {values, count});
        for (std::size_t i = 0; i < count; ++i) {
            if (std::isfinite(values[i]) || !lies_in(axes, position_at(dimensions, positions, i))) continue;
            refuse("{}: the function gives {} at {}. Make it finite on the whole domain.", Message::key(key), values[i],
                   place_among(dimensions, positions, i, 0));
        }
    };

    // A function cannot be stored, so a resumed run knows it by its values at the middles of equal intervals, or in
    // several dimensions at scattered points.
    constexpr int intervals = 1024;
    std::vector<double> x = scattered_positions(job.problem, intervals);
    for (int i = 0; dimensions == 1 && i < intervals; ++i)
        x[i] = std::lerp(axes[0].left, axes[0].right, (i + 0.5) / intervals);
    std::vector<double> values(intervals);
    evaluate(intervals, x.data(), nullptr, values.data());
    job.data_files.push_back({entry.key(), "the given function", sha256(pack(values))});
    return {.name = entry.key(), .evaluate = evaluate, .depends_on_t = false};
}

void require_axes_of_job(const Entry& entry, const GivenField& given, int dimensions) {
    for (int axis = 1; axis < max_axes; ++axis) {
        const bool has_axis = !(axis == 1 ? given.y : given.z).empty();
        if (has_axis == (axis < dimensions)) continue;
        entry.reject(
            "the array has {0} coordinate {1}, and mesh.domain has {2} axis {1}. Give values on the job's axes.",
            has_axis ? "a" : "no", axis_names[axis], has_axis ? "no" : "an");
    }
}

std::shared_ptr<const GridData> given_grid(const Entry& entry, const std::shared_ptr<const GivenField>& given) {
    GridSource source{.file = "the given array", .description = "the given array", .coordinates = {given->x, given->y}};
    if (!given->z.empty()) source.coordinates.push_back(given->z);
    double points = 1;
    for (const std::vector<double>& axis : source.coordinates) points *= static_cast<double>(axis.size());
    if (points != static_cast<double>(given->values.size())) {
        entry.reject("the array has {} values for {} positions. Give one for each, with x varying fastest.",
                     given->values.size(), points);
    }
    source.read_row = [given](std::size_t row, std::span<double> values) {
        std::copy_n(given->values.data() + row * values.size(), values.size(), values.data());
    };
    return entry.on_behalf([&] { return std::make_shared<const GridData>(std::move(source)); });
}

Samples given_samples(const Entry& entry, const GivenField& given) {
    Samples samples{.file = "the given array", .description = "the given array", .x = given.x, .values = given.values};
    std::vector<double>& x = samples.x;
    if (x.size() != samples.values.size()) {
        entry.reject("the array has {} values for {} positions. Give one value for each x.", samples.values.size(),
                     x.size());
    }
    if (x.size() < 2) entry.reject("the array has fewer than two points. Give data across the whole domain.");
    const bool descends = x.back() < x.front();
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (!std::isfinite(x[i]) || !std::isfinite(samples.values[i])) {
            entry.reject("at index {} the array has x = {} and the value {}. Give finite numbers.", i, x[i],
                         samples.values[i]);
        }
        if (i == 0 || (descends ? x[i] < x[i - 1] : x[i] > x[i - 1])) continue;
        entry.reject("at index {} the array's x = {} follows {}. Sort the points, and give each once.", i, x[i],
                     x[i - 1]);
    }
    if (descends) {
        std::reverse(x.begin(), x.end());
        std::reverse(samples.values.begin(), samples.values.end());
    }
    samples.digest = sha256(pack(x) + pack(samples.values));
    return samples;
}

}  // namespace lozenge::input
