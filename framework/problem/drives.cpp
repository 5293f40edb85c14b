#include "problem/drives.hpp"

#include <utility>

#include "numerics/scatter.hpp"
#include "problem/medium.hpp"

namespace lozenge {

Functions medium_in_time(const Problem& problem) {
    const Medium medium(problem);
    if (!medium.depends_on_t()) return {};
    const std::vector<double> places =
        scattered_points(problem.mesh.left, problem.mesh.right, medium.depends_on_x() ? 8 : 1);
    Functions functions;
    for (std::size_t k = 0; k < places.size(); ++k)
        functions.keys.insert(functions.keys.end(), medium.keys().begin(), medium.keys().end());
    functions.values = [medium, places](std::span<const double> t) {
        const auto each = std::ssize(medium.keys());
        Matrix values(std::ssize(t), each * std::ssize(places));
        for (Eigen::Index k = 0; k < std::ssize(places); ++k)
            values.middleCols(k * each, each) = medium.values(std::vector(t.size(), places[k]), t);
        return values;
    };
    return functions;
}

Functions wall_data_in_time(const Problem& problem) {
    Functions functions;
    std::vector<std::pair<const SpaceTimeFunction*, double>> data;
    for (const Side side : both_sides) {
        for (const WallCondition& condition : problem.boundary.wall(side)) {
            if (!condition.value.depends_on_t) continue;
            functions.keys.push_back(condition.value.name);
            data.emplace_back(&condition.value, problem.mesh.end(side));
        }
    }
    functions.values = [data](std::span<const double> t) {
        Matrix values(std::ssize(t), std::ssize(data));
        for (Eigen::Index k = 0; k < values.cols(); ++k) {
            const auto [function, x] = data[k];
            function->evaluate(t.size(), std::vector(t.size(), x).data(), t.data(), values.col(k).data());
        }
        return values;
    };
    return functions;
}

}  // namespace lozenge
