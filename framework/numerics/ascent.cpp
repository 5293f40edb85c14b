#include "numerics/ascent.hpp"

#include <algorithm>

#include "numerics/scatter.hpp"

namespace lozenge {

Vector ascended(const Heights& heights, Vector point, const Vector& low, const Vector& high) {
    constexpr int samples = 128;
    // The first round spans the whole range, and the second what lies between its samples.
    for (const double share : {1.0, 1.0 / samples}) {
        for (Eigen::Index c = 0; c < point.size(); ++c) {
            const double reach = share * (high[c] - low[c]);
            const double from = std::max(low[c], point[c] - reach), to = std::min(high[c], point[c] + reach);
            Matrix trials = point.transpose().replicate(1 + samples, 1);  // The point itself comes first.
            std::ranges::copy(midpoints(from, to, samples), &trials(1, c));
            Eigen::Index highest = 0;
            heights(trials).maxCoeff(&highest);
            point[c] = trials(highest, c);
        }
    }
    return point;
}

}  // namespace lozenge
