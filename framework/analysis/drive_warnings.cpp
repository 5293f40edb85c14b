#include "analysis/drive_warnings.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "numerics/lost_detail.hpp"
#include "problem/drives.hpp"

namespace lozenge {
namespace {

/// Each function is sampled all over the run, and judged in the one step that holds its sharpest bend.
std::optional<std::string> first_too_fast(const Functions& drives, double start, double end, int stages, double step) {
    constexpr int count = 16384;
    std::vector<double> times(count);
    for (int k = 0; k < count; ++k) times[k] = start + (end - start) * (k + 0.5) / count;
    const Matrix values = finite_or_zero(drives.values(times));
    const DetailGauge gauge(stages);
    for (Eigen::Index column = 0; column < values.cols(); ++column) {
        const auto f = values.col(column);
        Eigen::Index before_bend = 0;
        (f.head(count - 2) - 2 * f.segment(1, count - 2) + f.tail(count - 2)).cwiseAbs().maxCoeff(&before_bend);
        // A node lies on the bend, so that even a narrow pulse shows.
        const double bend = times[before_bend + 1];
        std::vector<double> nodes = gauge.nodes();
        const double step_start = std::max(start, bend - nodes[nodes.size() / 2] * step);
        for (double& node : nodes) node = step_start + node * step;
        const Vector in_step = finite_or_zero(drives.values(nodes)).col(column);
        const double range = std::max(f.maxCoeff(), in_step.maxCoeff()) - std::min(f.minCoeff(), in_step.minCoeff());
        if (!(gauge.in_cell(in_step.data()) > plain_loss(stages) * range + 1e-9 * f.lpNorm<Eigen::Infinity>()))
            continue;
        // Jumps are judged apart, since a step may well end at one.
        if (!find_jumps(drives, step_start, step_start + step, 1).empty()) continue;
        return fmt::format(
            "time.step: {} changes too fast near t = {:.6g} for a step of {:.3g} to follow. Give a shorter one.",
            drives.keys[column], bend, step);
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> drive_warning(const Problem& problem, double end_time, int stages, double step) {
    for (const Functions& drives : {medium_in_time(problem), wall_data_in_time(problem)}) {
        if (drives.keys.empty()) continue;
        if (auto warning = first_too_fast(drives, problem.start_time, end_time, stages, step)) return warning;
    }
    return std::nullopt;
}

}  // namespace lozenge
