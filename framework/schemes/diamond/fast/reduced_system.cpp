#include "schemes/diamond/fast/reduced_system.hpp"

#include <utility>

namespace lozenge {
namespace {

std::vector<int> order_by_mirror(const LocalSystem& system) {
    std::vector<int> order;
    std::vector<int> images;
    std::vector<int> rest;
    for (int point = 0; point < system.points(); ++point) {
        const int image =
            system.mirrored_stages.empty() ? point : system.mirrored_stages[point].index % system.points();
        if (point == image) rest.push_back(point);
        if (point >= image) continue;
        order.push_back(point);
        images.push_back(image);
    }
    order.insert(order.end(), images.begin(), images.end());
    order.insert(order.end(), rest.begin(), rest.end());
    return order;
}

}  // namespace

std::optional<ReducedSystem> reduce(const LocalSystem& system, const Forcing& forcing, const Background& background) {
    ReducedSystem reduced;
    reduced.point_order = order_by_mirror(system);
    for (int field = 0; field < system.fields; ++field) {
        const auto add_to = [&](std::vector<int>& fields, std::vector<int>& entries) {
            fields.push_back(field);
            for (const int point : reduced.point_order) entries.push_back(field * system.points() + point);
        };
        if (contains(forcing.reads(), field)) add_to(reduced.read_fields, reduced.read_entries);
        if (contains(forcing.writes(), field)) add_to(reduced.written_fields, reduced.written_entries);
    }

    const int inputs = system.inputs();
    const auto remainders = static_cast<int>(reduced.written_entries.size());
    PreciseMatrix right_sides = PreciseMatrix::Zero(system.unknowns(), inputs + 1 + remainders);
    right_sides.leftCols(inputs) = system.E;
    for (int f = 0; f < system.fields; ++f) {
        right_sides.col(inputs).segment(f * system.points(), system.points()).setConstant(background.constant[f]);
    }
    for (int k = 0; k < remainders; ++k) right_sides(reduced.written_entries[k], inputs + 1 + k) = 1;

    std::optional<PreciseMatrix> stages =
        solve_sparse(system.linearised_entries(background.jacobian), std::move(right_sides));
    if (!stages) return std::nullopt;
    reduced.stages = std::move(*stages);
    reduced.outputs = product(system.D, reduced.stages);
    reduced.outputs.leftCols(inputs) += system.G;
    return reduced;
}

}  // namespace lozenge
