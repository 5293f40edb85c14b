#include "schemes/fourier/media_warnings.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "numerics/quadrature.hpp"
#include "numerics/scatter.hpp"
#include "problem/forcing.hpp"
#include "problem/section.hpp"
#include "schemes/fourier/basis.hpp"
#include "schemes/irregular_media.hpp"

namespace lozenge::fourier {
namespace {

/// Where a function half-way between two points is far from the polynomial through the eight about it. Unlike its
/// spectrum, this lets a trap be as it likes at the ends of the domain, where there is no solution to feel it.
std::optional<double> unresolved_place(const SpaceTimeFunction& function, const AxisWaves& axis, double t) {
    constexpr int stencil = 8;
    constexpr double plain_misfit = 0.02;  // Of the function's range.
    std::vector<double> x(2 * axis.points - 1), values(x.size());
    for (std::size_t k = 0; k < x.size(); ++k)
        x[k] = axis.left + axis.distance(0) + static_cast<double>(k) * axis.spacing() / 2;
    function.evaluate(x.size(), x.data(), std::vector(x.size(), t).data(), values.data());
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    const std::vector<long double> weights = lagrange_values({-7, -5, -3, -1, 1, 3, 5, 7}, 0);
    std::optional<double> place;
    double worst = plain_misfit * (*high - *low) + 1e-12 * std::abs(*high);
    for (std::size_t middle = stencil - 1; middle + stencil <= x.size(); middle += 2) {
        double misfit = values[middle];
        for (std::size_t j = 0; j < stencil; ++j)
            misfit -= static_cast<double>(weights[j]) * values[middle + 2 * j - (stencil - 1)];
        if (!(std::abs(misfit) > worst)) continue;
        worst = std::abs(misfit);
        place = x[middle];
    }
    return place;
}

std::optional<double> unresolved_place(const SpaceTimeFunction& function, const AxisWaves& axis,
                                       const std::vector<double>& times) {
    for (const double t : times) {
        if (const auto place = unresolved_place(function, axis, t)) return place;
    }
    return std::nullopt;
}

std::optional<std::string> resolution_warning(const Problem& problem, double end_time) {
    constexpr std::int64_t most_points = 1 << 20;  // The count has not yet been held against the memory.
    const std::vector<AxisWaves> axes = axes_of(problem);
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        const Problem section = section_along(problem, axis);
        const Forcing forcing(section, Forcing::Layers::without);
        for (const std::optional<SpaceTimeFunction>& function : forcing.coefficients()) {
            if (!function || !function->depends_on_x || axes[axis].points > most_points) continue;
            std::vector<double> times = scattered_points(problem.start_time, end_time, function->depends_on_t ? 17 : 1);
            times.front() = problem.start_time;
            if (const auto place = unresolved_place(*function, axes[axis], times)) {
                return fmt::format(
                    "{}: varies too fast for the mesh's points near {} = {:.6g}, so the result may be wrong. "
                    "Use more points.",
                    function->name, axis_names[axis], tidy_position(section.mesh, *place));
            }
        }
    }
    return std::nullopt;
}

}  // namespace

std::vector<std::string> media_warnings(const Survey& survey, double step) {
    std::vector<std::string> warnings = jump_warnings(survey, {.step = step});
    if (!survey.irregular.in_space.empty()) {
        const Jump& jump = survey.irregular.in_space.front();
        warnings.push_back(fmt::format(
            "{}: has a jump, which no Fourier series resolves, so the error is of first order in the points' spacing. "
            "Smooth it over a few points{}.",
            jump.key, survey.problem.dimensions() == 1 ? ", or give mesh.cells, which get a face there" : ""));
    } else if (const auto warning = resolution_warning(survey.problem, survey.end_time)) {
        warnings.push_back(*warning);
    }
    return warnings;
}

}  // namespace lozenge::fourier
