#include "problem/irregularities.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/lost_detail.hpp"
#include "problem/drives.hpp"
#include "problem/medium.hpp"
#include "problem/probes.hpp"

namespace lozenge {
namespace {

constexpr int searches = 8;
/// Nothing is known of the step yet, so a search in time treats the run as this many.
constexpr std::int64_t nominal_steps = 1024;

void search_in_space(const Medium& medium, const Mesh& mesh, std::span<const double> times, Irregularities& found) {
    // No point is moved onto a jump, so among points it is enough to know whether there are any.
    const std::int64_t cells = mesh.of_points ? std::min<std::int64_t>(mesh.cells, 8192) : mesh.cells;
    std::vector<Jump> all;
    for (const double t : times) {
        const Functions at_time{medium.keys(), [&](std::span<const double> x) { return medium.values(x, t); }};
        const std::vector<Jump> jumps = find_jumps(at_time, mesh.left, mesh.right, cells);
        all.insert(all.end(), jumps.begin(), jumps.end());
    }
    merge_jumps(all, -1);
    // A jump stays where it is if a second time finds it in the same place.
    const double same_place = 1e-9 * mesh.dx();
    for (std::size_t k = 0; k < all.size(); ++k) {
        const bool repeats = (k > 0 && all[k].at - all[k - 1].at <= same_place) ||
                             (k + 1 < all.size() && all[k + 1].at - all[k].at <= same_place);
        if (repeats || times.size() == 1) {
            found.in_space.push_back(all[k]);
        } else if (!found.moving) {
            found.moving = all[k];
        }
    }
    merge_jumps(found.in_space, same_place);
}

std::optional<Jump> jump_at_seam(const Medium& medium, const Mesh& mesh, std::span<const double> times) {
    std::vector<double> x = probe_points(mesh, 1024);
    x.front() = medium.just_inside(Side::left);
    x.back() = medium.just_inside(Side::right);
    for (const double t : times) {
        const Matrix values = finite_or_zero(medium.values(x, t));
        for (Eigen::Index column = 0; column < values.cols(); ++column) {
            const auto function = values.col(column);
            const double least =
                least_jump * (function.maxCoeff() - function.minCoeff()) + 1e-12 * std::abs(function[0]);
            if (std::abs(function[0] - function[function.size() - 1]) > least)
                return Jump{mesh.left, medium.keys()[column]};
        }
    }
    return std::nullopt;
}

// The diamond on a wall is as wide as a cell, and centred there. It is in trouble if a quartic loses more than a
// hundredth of the medium across it, and far more than across the cell inside, which any scheme must take.
std::optional<WallTrouble> trouble_at_wall(const Medium& medium, const Problem& problem, Side side) {
    const Mesh& mesh = problem.mesh;
    const double wall = mesh.end(side);
    const DetailGauge gauge(4);
    const auto across_cell_from = [&](double start) {
        std::vector<double> x = gauge.nodes();
        for (double& position : x) position = start + inward(side) * position * mesh.dx();
        return medium.values(x, problem.start_time);
    };
    const Matrix inside = across_cell_from(wall);
    const Matrix centred = across_cell_from(wall - inward(side) * mesh.dx() / 2);
    const Matrix on_wall = medium.values(std::vector{wall}, problem.start_time);
    const Matrix overview = finite_or_zero(medium.values(scattered_points(mesh.left, mesh.right), problem.start_time));
    std::optional<WallTrouble> rough;
    for (Eigen::Index column = 0; column < inside.cols(); ++column) {
        if (!inside.col(column).allFinite()) continue;
        if (!std::isfinite(on_wall(0, column))) return WallTrouble{side, medium.keys()[column], true};
        const double size =
            std::max(inside.col(column).lpNorm<Eigen::Infinity>(), overview.col(column).lpNorm<Eigen::Infinity>());
        const double allowed = std::max(1e-2 * size, 4 * gauge.in_cell(&inside(0, column)));
        const bool is_smooth = centred.col(column).allFinite() && gauge.in_cell(&centred(0, column)) <= allowed;
        if (!is_smooth && !rough) rough = WallTrouble{side, medium.keys()[column], false};
    }
    return rough;
}

}  // namespace

Irregularities find_irregularities(const Problem& problem, double end_time) {
    const Medium medium(problem);
    const auto in_time = [&](const Functions& drives) {
        return find_jumps(drives, problem.start_time, end_time, nominal_steps);
    };
    Irregularities found{.of_wall_data = in_time(wall_data_in_time(problem)), .line = problem.line};
    if (medium.depends_on_x()) {
        std::vector<double> times =
            scattered_points(problem.start_time, end_time, medium.depends_on_t() ? searches : 0);
        times.push_back(problem.start_time);
        search_in_space(medium, problem.mesh, times, found);
        if (problem.boundary.periodic) found.at_seam = jump_at_seam(medium, problem.mesh, times);
        for (const Side side : both_sides) {
            if (problem.boundary.periodic || (found.at_wall && found.at_wall->on_wall)) break;
            if (const auto trouble = trouble_at_wall(medium, problem, side)) found.at_wall = trouble;
        }
    }
    if (!found.moving) found.in_time = in_time(medium_in_time(problem));
    return found;
}

}  // namespace lozenge
