#include "job/periodic_weights.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "problem/probes.hpp"

namespace lozenge::input {
namespace {

// Shares of the weight's size. The mean of a source makes a field drift for the whole run, so little is let pass.
constexpr double refused_gap = 1e-6;
constexpr double noted_gap = 1e-10;

/// The largest difference between the ends of an axis, as a share of the largest value. It is taken on scattered lines,
/// each at a time of its own, and a hair inside the ends, where a formula with floor() has its limits.
double gap_between_ends(const SpaceTimeFunction& weight, int axis, const Job& job) {
    constexpr int lines = 256;
    const Mesh& mesh = job.problem.mesh_along(axis);
    std::vector<double> x = scattered_positions(job.problem, lines), t(lines);
    for (int line = 0; line < lines; ++line) t[line] = std::lerp(job.time.start, job.time.end, line / (lines - 1.0));
    Vector inside(lines);
    weight.evaluate(lines, x.data(), t.data(), inside.data());
    const double hair = 1e-14 * std::max(std::abs(mesh.left), std::abs(mesh.right));
    Matrix ends(lines, 2);
    for (const Side side : both_sides) {
        std::fill_n(x.data() + std::ptrdiff_t{axis} * lines, lines, mesh.end(side) + hair * inward(side));
        weight.evaluate(lines, x.data(), t.data(), ends.col(side == Side::left ? 0 : 1).data());
    }
    if (!ends.allFinite()) return HUGE_VAL;
    const double gap = (ends.col(1) - ends.col(0)).cwiseAbs().maxCoeff();
    return gap == 0 ? 0 : gap / std::max(inside.cwiseAbs().maxCoeff(), ends.cwiseAbs().maxCoeff());
}

}  // namespace

void check_periodic_weight(const std::string& text, const SpaceTimeFunction& weight, Job& job) {
    for (int axis = 0; axis < job.problem.dimensions(); ++axis) {
        const Boundary& boundary = job.problem.boundary_along(axis);
        const double gap = boundary.periodic ? gap_between_ends(weight, axis, job) : 0;
        if (gap <= noted_gap) continue;
        const std::string fault = fmt::format(
            "{}: the equation's form needs {}, as a weight or as the integral of a source. That is not periodic in {}, "
            "by {:.2g} of its size, so the two ends do not join as the equation means. Use walls, or give any source "
            "and any coefficient of a drift the mean 0.",
            boundary.key, text, axis_names[axis], gap);
        if (!(gap <= refused_gap)) refuse("{}: {}", job.file.string(), fault);
        job.warnings.push_back(fault);
    }
}

}  // namespace lozenge::input
