#include "schemes/fourier/drive_watch.hpp"

#include <algorithm>
#include <cmath>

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

// A pulse takes F beyond its values at both ends of the interval, as a jump or a steady rise does not.
double DriveWatch::pulse_length(double t, double h, double duration) {
    constexpr double samples_in_run = 16384, least_samples = 8, noise = 1e-9;
    const double start = at_points_.forcing().problem().start_time, spacing = duration / samples_in_run;
    const double from = std::max(start, t - h / 2), to = std::min(start + duration, t + 3 * h / 2);
    if (!at_points_.forcing().depends_on_t() || to - from < least_samples * spacing) return HUGE_VAL;
    const Matrix first = forcing_at(from), last = forcing_at(to);
    const Matrix low = first.cwiseMin(last), high = first.cwiseMax(last);
    Vector beyond(static_cast<Eigen::Index>((to - from) / spacing));
    for (Eigen::Index k = 0; k < beyond.size(); ++k) {
        const Matrix F = forcing_at(from + (static_cast<double>(k) + 0.5) * spacing);
        beyond[k] = std::max((F - high).maxCoeff(), (low - F).maxCoeff());
    }
    const double height = beyond.maxCoeff();
    if (!(height > (high - low).maxCoeff() / 2 + noise * first.cwiseAbs().maxCoeff())) return HUGE_VAL;
    return static_cast<double>((beyond.array() > height / 2).count()) * spacing;
}

}  // namespace lozenge::fourier
