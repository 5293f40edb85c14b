#include "schemes/fitted_step.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scatter.hpp"
#include "problem/drives.hpp"

namespace lozenge {
namespace {

/// Halves the step until no function of time bends by more than a hundredth of its range within it, at times all over
/// the run. No step resolves a jump, so the times about one are left out.
double resolving(const std::function<Matrix(std::span<const double>)>& drives, std::vector<double> times,
                 const std::vector<Jump>& jumps, double step) {
    constexpr int most_halvings = 20;
    const Matrix now = drives(times);
    const Eigen::ArrayXd range = now.colwise().maxCoeff() - now.colwise().minCoeff();
    const Eigen::ArrayXd allowed = 0.01 * range + 1e-12 * now.cwiseAbs().colwise().maxCoeff().transpose().array();
    const auto later = [&](double delay) {
        std::vector<double> shifted = times;
        for (double& t : shifted) t += delay;
        return drives(shifted);
    };
    for (int halving = 0; halving < most_halvings; ++halving, step /= 2) {
        Matrix bends = finite_or_zero((now - 2 * later(step) + later(2 * step)).cwiseAbs());
        for (Eigen::Index k = 0; k < bends.rows(); ++k) {
            const auto is_crossed = [&](const Jump& jump) {
                return jump.at >= times[k] && jump.at <= times[k] + 2 * step;
            };
            if (std::any_of(jumps.begin(), jumps.end(), is_crossed)) bends.row(k).setZero();
        }
        if (!(bends.colwise().maxCoeff().transpose().array() > allowed && range > 0).any()) break;
    }
    return step;
}

double resolving_drives(const Problem& problem, const Irregularities& irregular, double end_time, double step) {
    const std::vector<double> times = scattered_points(problem.start_time, end_time, 512);
    const Functions walls = wall_data_in_time(problem), medium = medium_in_time(problem);
    if (!walls.keys.empty()) step = resolving(walls.values, times, irregular.of_wall_data, step);
    return medium.keys.empty() || irregular.moving ? step : resolving(medium.values, times, irregular.in_time, step);
}

/// The least of 1, 2, 4, 5, 10, 20, ... that is at least `count`.
double round_count_above(double count) {
    constexpr double slack = 1 - 1e-9;  // A count that is round but for round-off stays as it is.
    const double decade = std::pow(10, std::floor(std::log10(std::max(count, 1.0))));
    for (const double digit : {1, 2, 4, 5}) {
        if (digit * decade >= count * slack) return digit * decade;
    }
    return 10 * decade;
}

}  // namespace

double fitted_step(const Problem& problem, const Irregularities& irregular, double end_time, double longest,
                   int parts) {
    const double step = parts * resolving_drives(problem, irregular, end_time, longest / parts);
    // A jump that comes very early is not worth the many short steps that would meet it.
    const bool meets_jump = !irregular.in_time.empty() && irregular.in_time.front().at - problem.start_time > step / 8;
    const double span = (meets_jump ? irregular.in_time.front().at : end_time) - problem.start_time;
    return span / round_count_above(span / step);
}

}  // namespace lozenge
