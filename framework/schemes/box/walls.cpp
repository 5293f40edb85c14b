// The walls of a row of boxes (docs/box.md, "Walls"). At each stage time j, the state W_j on a wall obeys
//
//     B W_j = g(t_j),    to_face · W_j = face_j,    aᵀ (K/Δt) Σ_k m_jk (W_k − corner) = aᵀF(W_j),
//
// the last for each a with L a = 0. At an origin the conditions hold only fluxes, which the face has. So the last
// equations are aᵀW_j = 0 there, and F is never evaluated.
#include "schemes/box/walls.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "base/error.hpp"
#include "problem/medium.hpp"
#include "problem/potentials.hpp"
#include "problem/radial.hpp"
#include "schemes/stage_solve.hpp"
#include "schemes/wall_checks.hpp"

namespace lozenge {
namespace {

/// The whole state W on each wall is an unknown. It agrees with the face, meets the conditions, and obeys those
/// combinations of the PDE that hold no x-derivative. So a condition on v moves u, by u_t = v.
class BoxWalls final : public BoxEnds {
public:
    BoxWalls(const BoxShape& shape, const Forcing& forcing, Boundary boundary)
        : shape_(shape), problem_(forcing.problem()), boundary_(std::move(boundary)), at_walls_(forcing) {
        const Medium medium(problem_);
        medium_points_ = {medium.point_for_wall(Side::left), medium.point_for_wall(Side::right)};
        const int m = shape.face_size(), size = shape.n * shape.r;
        const Matrix each = Matrix::Identity(shape.r, shape.r);
        const Matrix local = null_space(shape.to_face).transpose();
        plain_ = Matrix::Zero(m + 2 * size, 2 * m + 2 * size);
        local_ = rates_ = Matrix::Zero(plain_.rows(), 2 * size);
        Eigen::Index row = 0;
        for (const int side : {0, 1}) {
            for (const WallCondition& condition : conditions(side)) {
                const Eigen::Map<const Matrix> coefficients(condition.coefficients.data(), 1, shape.n);
                plain_.block(row, 2 * m + side * size, shape.r, size) = per_stage(coefficients, each);
                row += shape.r;
            }
        }
        for (const int side : {0, 1}) {
            plain_.block(row, side * m, m, m) = -Matrix::Identity(m, m);
            plain_.block(row, 2 * m + side * size, m, size) = per_stage(shape.to_face, each);
            if (is_origin(side)) {
                plain_.block(row + m, 2 * m, size - m, size) = per_stage(local, each);
            } else {
                local_.block(row + m, side * size, size - m, size) = per_stage(local, each);
                rates_.block(row + m, side * size, size - m, size) = per_stage(local * shape.K, shape.M / shape.dt);
            }
            row += size;
        }
    }

    [[nodiscard]] Vector first_corner() const override {
        Vector corner(2 * shape_.n);
        corner << (is_origin(0) ? Vector(Vector::Zero(shape_.n)) : state_at_end(problem_, Side::left)),
            state_at_end(problem_, Side::right);
        return corner;
    }

    [[nodiscard]] std::vector<int> corner_fields() const override {
        std::vector<int> fields(2 * shape_.n);
        for (int f = 0; f < shape_.n; ++f) fields[f] = fields[shape_.n + f] = f;
        return fields;
    }

    [[nodiscard]] Vector residuals(const Vector& unknowns, const Vector& corner, double t) override {
        const Eigen::Index size = rates_.cols() / 2;
        const Vector stages = unknowns.tail(2 * size);
        Vector result = Vector(plain_ * unknowns) + Vector(rates_ * Vector(stages - held_in_time(corner, shape_.r)));
        Vector forces = Vector::Zero(2 * size);
        Eigen::Index row = 0;
        for (const int side : {0, 1}) {
            const std::vector<double> times = place(side, t);
            if (!is_origin(side)) forces.segment(side * size, size) = at_walls_.values(stages.data() + side * size);
            for (const WallCondition& condition : conditions(side)) {
                for (const double time : times) result[row++] -= finite_value(condition.value, wall(side), time);
            }
        }
        return result - Vector(local_ * forces);
    }

    [[nodiscard]] Matrix derivative(const Vector& stages, double t) override {
        const Eigen::Index size = rates_.cols() / 2;
        Matrix matrix = plain_;
        matrix.rightCols(2 * size) += rates_;
        for (const int side : {0, 1}) {
            if (is_origin(side)) continue;
            place(side, t);
            Matrix less_jacobian = Matrix::Zero(size, size);
            subtract_jacobians(at_walls_.jacobians(stages.data() + side * size), shape_.r, less_jacobian);
            matrix.middleCols(matrix.cols() - (2 - side) * size, size) +=
                Matrix(Matrix(local_.middleCols(side * size, size)) * less_jacobian);
        }
        return matrix;
    }

private:
    static double finite_value(const SpaceTimeFunction& function, double x, double t) {
        const double value = function(x, t);
        if (!std::isfinite(value)) fail("{} is not finite near t = {:.6g}. Mend its formula.", function.name, t);
        return value;
    }

    [[nodiscard]] bool is_origin(int side) const { return side == 0 && has_origin(problem_); }
    [[nodiscard]] double wall(int side) const { return side == 0 ? problem_.mesh.left : problem_.mesh.right; }
    [[nodiscard]] const std::vector<WallCondition>& conditions(int side) const {
        return side == 0 ? boundary_.left : boundary_.right;
    }

    /// Puts the forcing at one wall's stages, and returns their times.
    std::vector<double> place(int side, double t) {
        std::vector<double> times;
        for (const long double node : shape_.c) times.push_back(t + static_cast<double>(node) * shape_.dt);
        if (!is_origin(side)) at_walls_.place(std::vector(times.size(), medium_points_[side]), times);
        return times;
    }

    const BoxShape& shape_;
    const Problem& problem_;
    Boundary boundary_;
    ForcingAtPoints at_walls_;
    std::array<double, 2> medium_points_{};  ///< Where F is taken for each wall.
    // The residuals are plain_ · unknowns + rates_ · (stages − corner) − local_ · F(stages), less the walls' data. The
    // conditions come first. Then each wall has its agreement with the face, and its equations with no x-derivative.
    Matrix plain_;
    Matrix rates_;
    Matrix local_;
};

/// The job's walls, with each gauge that they leave free held on the left, or on the right if the left is an origin.
Boundary with_gauges_held(const Problem& problem, const std::vector<Potential>& gauges) {
    Boundary boundary = problem.boundary;
    for (const Potential& gauge : gauges) {
        const auto fixes = [&](const WallCondition& condition) { return fixes_gauge(condition, gauge); };
        if (std::any_of(boundary.left.begin(), boundary.left.end(), fixes) ||
            std::any_of(boundary.right.begin(), boundary.right.end(), fixes)) {
            continue;
        }
        const Side side = has_origin(problem) ? Side::right : Side::left;
        const double value = state_at_end(problem, side)[gauge.field];
        WallCondition& held = (side == Side::left ? boundary.left : boundary.right).emplace_back();
        held.coefficients.resize(problem.model->structure().size());
        held.coefficients[gauge.field] = 1;
        held.value.evaluate = [value](std::size_t count, const double*, const double*, double* values) {
            std::fill_n(values, count, value);
        };
    }
    return boundary;
}

}  // namespace

std::unique_ptr<BoxEnds> make_box_walls(const BoxShape& shape, const Forcing& forcing) {
    const Problem& problem = forcing.problem();
    Boundary boundary = with_gauges_held(problem, find_gauges(problem));
    const auto surplus = std::ssize(boundary.left) + std::ssize(boundary.right) - shape.rank;
    if (surplus != 0 && has_origin(problem)) {
        const auto given = std::ssize(problem.boundary.right);
        refuse_condition_count(wall_key(Side::right), given, given - surplus,
                               fmt::format("This model needs {} on the outer wall.{}", given - surplus,
                                           counting_rule(problem.model->structure())));
    }
    if (surplus != 0) {
        const auto given = std::ssize(problem.boundary.left) + std::ssize(problem.boundary.right);
        refuse_condition_count("boundary", given, given - surplus,
                               fmt::format("This model needs {} on the two walls together.", given - surplus));
    }
    return std::make_unique<BoxWalls>(shape, forcing, std::move(boundary));
}

}  // namespace lozenge
