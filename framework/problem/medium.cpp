#include "problem/medium.hpp"

#include <cmath>

#include "problem/probes.hpp"

namespace lozenge {

Medium::Medium(const Problem& problem) : forcing_(problem, Forcing::Layers::without) {
    for (std::size_t k = 0; k < forcing_.coefficients().size(); ++k) {
        if (!forcing_.coefficients()[k] || forcing_.is_coordinate(k)) continue;
        coefficients_.push_back(k);
        keys_.push_back(forcing_.coefficients()[k]->name);
    }
    const Structure& structure = problem.model->structure();
    for (int f = 0; f < structure.size(); ++f) {
        if (!contains(structure.touched_by_x | structure.touched_by_t, f)) continue;
        components_.push_back(f);
        keys_.emplace_back("model");
    }
}

Matrix Medium::values(std::span<const double> x, std::span<const double> t) const {
    const auto count = std::ssize(t);
    Matrix values(count, std::ssize(keys_));
    Eigen::Index column = 0;
    for (const std::size_t k : coefficients_) {
        forcing_.evaluate_coefficient(k, t.size(), x.data(), t.data(), values.col(column++).data());
    }
    if (components_.empty()) return values;
    ForcingAtPoints at_points(forcing_);
    at_points.place(x, t);
    const Matrix state = generic_states(forcing_.problem(), 1).replicate(count, 1);
    const Vector& forces = at_points.values(state.data());
    for (const int f : components_) values.col(column++) = forces.segment(f * count, count);
    return values;
}

Matrix Medium::values(std::span<const double> x, double t) const {
    return values(x, std::vector(x.size() / forcing_.problem().dimensions(), t));
}

double Medium::just_inside(Side side) const {
    const Mesh& mesh = forcing_.problem().mesh;
    const double wall = mesh.end(side);
    // A billionth of a cell, or as little more as the round-off of x allows.
    const double distance = std::max(1e-9 * mesh.width(mesh.cell_of(wall)), 0x1p-50 * std::abs(wall));
    return wall + inward(side) * distance;
}

double Medium::point_for_wall(Side side) const {
    const double wall = forcing_.problem().mesh.end(side);
    const Matrix found = values(std::vector{wall, just_inside(side)}, forcing_.problem().start_time);
    const auto on_wall = found.row(0).array(), inside = found.row(1).array();
    const bool continuous = ((on_wall - inside).abs() <= 1e-6 * inside.abs()).all();
    return continuous ? wall : just_inside(side);
}

}  // namespace lozenge
