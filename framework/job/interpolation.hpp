#pragma once

#include <optional>
#include <string>
#include <vector>

#include "job/grid_interpolation.hpp"
#include "job/samples.hpp"
#include "numerics/spline.hpp"
#include "problem/problem.hpp"

namespace lozenge::input {

struct Interpolant {
    SpaceTimeFunction function;
    std::vector<std::string> warnings;
};

[[nodiscard]] std::shared_ptr<const GridData> as_grid(const Samples& samples);
[[nodiscard]] Spline fit_spline(const Samples& samples, const Mesh& mesh, std::optional<double> periodic_jump);
/// The first sign that the spline is a poor guess between the points.
[[nodiscard]] std::optional<std::string> find_weak_interval(const Samples& samples, const Spline& spline,
                                                            const Mesh& mesh);

/// A function of x on the whole domain. On a periodic mesh, `periodic_jump` is the field's rise over one period.
/// Refuses data that stop short of an end by more than half their spacing there. On a periodic mesh, one end may be
/// short by a whole spacing if the data reach the other.
[[nodiscard]] Interpolant interpolate(const Samples& samples, const Mesh& mesh, std::optional<double> periodic_jump);
/// The same in several dimensions.
[[nodiscard]] SpaceTimeFunction interpolate(const std::shared_ptr<const GridData>& grid,
                                            const std::vector<AxisOfJob>& axes);

}  // namespace lozenge::input
