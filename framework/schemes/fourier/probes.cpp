#include "schemes/fourier/probes.hpp"

#include <cmath>
#include <numbers>

#include "problem/probes.hpp"

namespace lozenge::fourier {

// They reach from within one typical time to ten thousand of them.
std::vector<double> probe_times(const Problem& problem, int count) {
    std::vector<double> times(count);
    for (int k = 0; k < count; ++k) {
        const double decades = 5 * std::fmod(k * std::numbers::e, 1.0) - 1;
        times[k] = problem.start_time + problem.scales.time * std::pow(10, decades);
    }
    return times;
}

Matrix signed_states(const Problem& problem, int count) {
    Matrix states = generic_states(problem, count);
    for (Eigen::Index k = 0; k < states.size(); ++k) {
        if (std::fmod(static_cast<double>(k * k) * std::numbers::sqrt2, 1.0) > 0.5) states.data()[k] *= -1;
    }
    return states;
}

}  // namespace lozenge::fourier
