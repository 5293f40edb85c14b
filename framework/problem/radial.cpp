#include "problem/radial.hpp"

#include <algorithm>

#include "problem/medium.hpp"

namespace lozenge {

std::vector<WallCondition> origin_conditions(const Problem& problem) {
    const auto evaluate = [](std::size_t count, const double* /*x*/, const double* /*t*/, double* values) {
        std::fill_n(values, count, 0);
    };
    const SpaceTimeFunction zero{"the origin", evaluate, false, false};
    const int n = problem.model->structure().size();
    std::vector<WallCondition> conditions;
    for (int f = 0; f < n; ++f) {
        if (!contains(problem.geometry.fluxes, f)) continue;
        conditions.push_back({std::vector<double>(n), zero, zero});
        conditions.back().coefficients[f] = 1;
    }
    return conditions;
}

FieldSet zero_at_origin(const Problem& problem) {
    const bool is_smooth =
        has_origin(problem) && Medium(problem).values(std::vector{0.0}, problem.start_time).allFinite();
    return is_smooth ? problem.geometry.fluxes : 0;
}

bool has_radial_structure(const Structure& structure, FieldSet fluxes) {
    const int n = structure.size();
    for (int f = 0; f < n; ++f) {
        if (contains(fluxes, f) && structure.evolves(f)) return false;
        for (int g = 0; g < n; ++g) {
            if (structure.L[f * n + g] != 0 && contains(fluxes, f) == contains(fluxes, g)) return false;
        }
    }
    return true;
}

// A flux is odd in x, so flux/x tends to its slope, with a relative error of (x/length)². Closer to the origin than
// this share of a cell, that is less than what the division would make of the flux's own error.
Matrix with_divergences(const Problem& problem, std::span<const double> x, const Matrix& state, Matrix slopes) {
    constexpr double least_share = 1e-5;
    const double least_radius = has_origin(problem) ? least_share * problem.mesh.width(0) : 0;
    for (int f = 0; f < slopes.cols(); ++f) {
        if (!contains(problem.geometry.fluxes, f)) continue;
        for (Eigen::Index p = 0; p < slopes.rows(); ++p)
            slopes(p, f) += problem.geometry.power * (x[p] < least_radius ? slopes(p, f) : state(p, f) / x[p]);
    }
    return slopes;
}

}  // namespace lozenge
