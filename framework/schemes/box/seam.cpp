#include "schemes/box/seam.hpp"

#include <utility>
#include <vector>

#include "problem/jump.hpp"
#include "problem/potentials.hpp"

namespace lozenge {
namespace {

/// z(right) = z(left) + jump. A gauge would leave this singular, so its potential is held at the left end. In return
/// that potential's jump J is an unknown, and the two ends differ by the gauge transformation with f = J. J is then
/// free to follow the integral of the potential's slope, which damping changes. The jump of any other potential
/// decays with that potential's own damping.
class BoxSeam final : public BoxEnds {
public:
    BoxSeam(const BoxShape& shape, const Problem& problem) : r_(shape.r) {
        std::vector<Potential> moving = find_potentials(problem);
        std::erase_if(moving, [&](const Potential& it) { return !it.flux && damping_of(problem, it.field) == 0; });
        const int m = shape.face_size();
        const auto count = static_cast<int>(moving.size());
        Problem rest = problem;
        rest.boundary.jump.resize(shape.n);
        const Vector left = state_at_end(problem, Side::left);

        // The equations hold (on_left · face + on_jumps · J + on_rates · J′) at each stage time.
        const int rows = shape.rank + count;
        Matrix on_left = -Matrix::Identity(rows, shape.rank);
        Matrix on_jumps = Matrix::Zero(rows, count), on_rates = on_jumps;
        Vector targets = Vector::Zero(rows);
        first_jumps_.resize(count);
        for (int k = 0; k < count; ++k) {
            const int field = moving[k].field;
            fields_.push_back(field);
            first_jumps_[k] = std::exchange(rest.boundary.jump[field], 0);
            if (moving[k].flux) {
                on_rates.col(k).head(shape.rank) = -shape.to_face.lazyProduct(*moving[k].flux);
                on_left(shape.rank + k, shape.coordinate_of(field)) = 1;
                targets[shape.rank + k] = left[field];
            } else {
                on_rates(shape.rank + k, k) = 1;
            }
            on_jumps.col(k) = damping_of(problem, field) * on_rates.col(k);
            on_jumps.col(k).head(shape.rank) -= shape.to_face.col(field);
        }
        check_jump(rest);

        const Matrix each = Matrix::Identity(r_, r_);
        plain_.resize(rows * r_, 2 * m + count * r_);
        plain_ << per_stage(on_left, each), Matrix::Identity(rows * r_, m), per_stage(on_jumps, each);
        rates_ = per_stage(on_rates, shape.M / shape.dt);
        targets.head(shape.rank) =
            shape.to_face.lazyProduct(Eigen::Map<const Vector>(rest.boundary.jump.data(), shape.n));
        targets_ = held_in_time(targets, r_);
    }

    [[nodiscard]] Vector first_corner() const override { return first_jumps_; }
    [[nodiscard]] std::vector<int> corner_fields() const override { return fields_; }

    [[nodiscard]] Vector residuals(const Vector& unknowns, const Vector& corner, double /*t*/) override {
        const Vector rises = unknowns.tail(rates_.cols()) - held_in_time(corner, r_);
        return Vector(plain_ * unknowns) - targets_ + Vector(rates_ * rises);
    }

    [[nodiscard]] Matrix derivative(const Vector& /*stages*/, double /*t*/) override {
        Matrix matrix = plain_;
        matrix.rightCols(rates_.cols()) += rates_;
        return matrix;
    }

private:
    /// A rate that varies counts as 0, and `check_jump` refuses a jump beside it.
    static double damping_of(const Problem& problem, int field) {
        const bool constant =
            !problem.damping.empty() && problem.damping[field] && problem.damping[field]->is_constant();
        return constant ? (*problem.damping[field])(0, 0) : 0;
    }

    int r_;
    std::vector<int> fields_;  ///< The potentials whose jumps move.
    Vector first_jumps_;
    // The residuals are plain_ · unknowns + rates_ · (stages − corner) − targets_.
    Matrix plain_;
    Matrix rates_;
    Vector targets_;
};

}  // namespace

std::unique_ptr<BoxEnds> make_box_seam(const BoxShape& shape, const Problem& problem) {
    return std::make_unique<BoxSeam>(shape, problem);
}

}  // namespace lozenge
