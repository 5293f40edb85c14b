#include "schemes/fourier/drive_watch.hpp"

#include <algorithm>

#include "problem/probes.hpp"
#include "schemes/fourier/probes.hpp"

namespace lozenge::fourier {

DriveWatch::DriveWatch(const Forcing& forcing)
    : at_points_(forcing),
      positions_(probe_positions(forcing.problem(), 32)),
      states_(signed_states(forcing.problem(), static_cast<int>(positions_.size()) / forcing.problem().dimensions())) {}

Matrix DriveWatch::forcing_at(double t) {
    const Problem& problem = at_points_.forcing().problem();
    at_points_.place(positions_, std::max(t, problem.start_time));
    const Matrix F = at_points_.values(states_.data()).reshaped(states_.rows(), states_.cols());
    return finite_or_zero(F * field_sizes(problem).asDiagonal());
}

// The times fall just short of the steps' ends, so that a jump at t counts for the step that it begins.
bool DriveWatch::is_abrupt(double t, double h) {
    if (!at_points_.forcing().depends_on_t()) return false;
    constexpr double far_more = 2, noise = 1e-9;
    const double late = t - h / 64;
    const Matrix now = forcing_at(late);
    const auto change_to = [&](double other) { return (forcing_at(other) - now).cwiseAbs().maxCoeff(); };
    const double before = std::max(change_to(late - h), change_to(late - 2 * h));
    return change_to(late + h) > far_more * before + noise * now.cwiseAbs().maxCoeff();
}

}  // namespace lozenge::fourier
