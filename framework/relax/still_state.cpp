// The jets give most fields point by point. A passive potential is the integral of its slope. A multiplier follows from
// the equation of the field that it defines, in which the state's steady motion has K z_t = Σ_j (μ_j/c) δN_j/δz.
#include "relax/still_state.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"

namespace lozenge::relaxation {
namespace {

class StillState final : public Integrator {
public:
    StillState(std::shared_ptr<Landscape> landscape, Vector x, const Vector& multipliers, Units units)
        : landscape_(std::move(landscape)),
          problem_(landscape_->problem()),
          form_(landscape_->form()),
          space_(landscape_->space()),
          x_(std::move(x)),
          units_(std::move(units)),
          constraints_(form_.definitions.rbegin(), form_.definitions.rend()),
          nodes_(from_jets(landscape_->jets_of(x_), landscape_->medium())) {
        for (const PassivePotential& potential : form_.passive) constraints_.push_back(potential.slope);
        add_potentials(landscape_->nodes(), nodes_);
        for (const Definition& constraint : constraints_) find_multiplier(constraint, multipliers);
    }

    [[nodiscard]] const Grid& grid() const override { return space_.grid(); }
    bool advance_towards(double /*t*/, std::int64_t /*most_steps*/) override { return true; }
    [[nodiscard]] double time() const override { return problem_.start_time; }

    void sample_nodes(double /*t*/, FieldValues& values) override { hand_over(nodes_, values); }

    void sample_points(double /*t*/, std::span<const double> x, FieldValues& values) override {
        if (x.empty()) {
            values.assign(nodes_.cols(), {});
            return;
        }
        const PointBatch medium(problem_, {}, x, problem_.start_time);
        Matrix z = from_jets(space_.jets_at(x_, x), medium.batch());
        add_potentials(x, z);
        for (const Definition& constraint : constraints_)
            z.col(constraint.multiplier) =
                space_.values_at(constraint.multiplier, nodes_.col(constraint.multiplier), x);
        // On a wall where the medium has a pole, a flux still has its limit.
        for (const int f : form_.solved) {
            if (!z.col(f).allFinite())
                z.col(f) = z.col(f).array().isFinite().select(z.col(f), space_.values_at(f, nodes_.col(f), x));
        }
        hand_over(z, values);
    }

    void sample_corners(double /*t*/, FieldValues& /*values*/) override {
        refuse("output.points: a relaxed state has no corner values.");
    }

    [[nodiscard]] SavedState save() const override { return {}; }
    void restore(const SavedState& /*state*/) override { refuse("relax: a relaxed state cannot be resumed."); }
    [[nodiscard]] SavedLayout saved_layout() const override { return {}; }
    [[nodiscard]] SolveStatistics statistics() const override {
        return {.threads = space_.threads(), .evaluations = landscape_->evaluations()};
    }

private:
    [[nodiscard]] Matrix from_jets(const Matrix& jets, const Batch& medium) const {
        Matrix z(jets.rows(), form_.fields.rows());
        for (Eigen::Index first = 0; first < z.rows(); first += points_per_piece) {
            const Eigen::Index count = std::min(points_per_piece, z.rows() - first);
            z.middleRows(first, count) = LocalState(problem_, form_, medium, first, jets.middleRows(first, count)).z;
        }
        return z;
    }

    void add_potentials(std::span<const double> x, Matrix& z) {
        for (const PassivePotential& potential : form_.passive) {
            const int slope = potential.slope.field;
            z.col(potential.field) = potential.factor * space_.integral_at(slope, nodes_.col(slope), x);
        }
    }

    [[nodiscard]] const PassivePotential* as_passive(int field) const {
        const auto found = std::ranges::find(form_.passive, field, &PassivePotential::field);
        return found == form_.passive.end() ? nullptr : &*found;
    }

    [[nodiscard]] Vector slope_of(int field, int axis) {
        const PassivePotential* const potential = as_passive(field);
        if (potential != nullptr && axis == 0) return potential->factor * nodes_.col(potential->slope.field);
        return space_.slope_at_nodes(field, nodes_.col(field), axis);
    }

    /// Row f of M ∂z/∂x_axis at the nodes.
    [[nodiscard]] Vector slopes_in_row(const std::vector<double>& M, int f, int axis) {
        Vector sum = Vector::Zero(nodes_.rows());
        for (int g = 0; g < nodes_.cols(); ++g) {
            if (const double entry = M[f * nodes_.cols() + g]; entry != 0) sum += entry * slope_of(g, axis);
        }
        return sum;
    }

    /// A model's own momentum over −½ ∫ zᵀK ∂z/∂x, in which each derivative is moved by parts to a field that rises.
    [[nodiscard]] double share_of_general(const Quantity& momentum, const FieldsAtPoints& fields) {
        if (momentum.index < 0) return 1;
        const Matrix K = square_matrix(problem_.model->structure().K);
        const Vector weights = as_vector(grid().weights({0, grid().points()}));
        const std::vector<double>& jump = problem_.boundary_along(momentum.axis).jump;
        const auto rises = [&](int f) { return as_passive(f) != nullptr || (!jump.empty() && jump[f] != 0); };
        double general = 0;
        for (int f = 0; f < K.rows(); ++f) {
            for (int g = 0; g < K.cols(); ++g) {
                if (K(f, g) == 0 || (rises(f) && !rises(g))) continue;
                const double term = K(f, g) * weights.dot(nodes_.col(f).cwiseProduct(slope_of(g, momentum.axis)));
                general -= rises(f) == rises(g) ? term / 2 : term;
            }
        }
        return general == 0 ? 1 : weights.dot(fields.density(momentum.index)) / general;
    }

    void find_multiplier(const Definition& constraint, const Vector& multipliers) {
        const Structure& structure = problem_.model->structure();
        const int f = constraint.field;
        FieldsAtPoints fields(problem_, landscape_->medium(), 0, nodes_);
        Vector rest = -fields.gradient().col(f);
        for (int axis = 0; axis < problem_.dimensions(); ++axis)
            rest += slopes_in_row(structure.L_along(axis), f, axis);
        const double largest = nodes_.col(f).lpNorm<Eigen::Infinity>(), size = largest > 0 ? largest : 1;
        for (int k = 0; structure.evolves(f) && k < multipliers.size(); ++k) {
            const Quantity& held = landscape_->held()[k];
            const double rate = multipliers[k] / landscape_->factor();
            if (held.kind == Quantity::Kind::momentum) {
                rest -= rate * share_of_general(held, fields) * slopes_in_row(structure.K, f, held.axis);
            } else {
                rest += rate * fields.density_slope(held.index, f, size);
            }
        }
        nodes_.col(constraint.multiplier) = rest / constraint.coefficient;
    }

    void hand_over(const Matrix& z, FieldValues& values) const {
        values.assign(z.cols(), std::vector<double>(z.rows()));
        for (int f = 0; f < z.cols(); ++f)
            Eigen::Map<Vector>(values[f].data(), z.rows()) = (units_.empty() ? 1 : units_[f]) * z.col(f);
    }

    std::shared_ptr<Landscape> landscape_;
    const Problem& problem_;
    const StaticForm& form_;
    Space& space_;
    Vector x_;
    Units units_;
    std::vector<Definition> constraints_;  ///< Each one's equation holds only the multipliers of those before it.
    Matrix nodes_;
};

}  // namespace

std::unique_ptr<Integrator> still_state(std::shared_ptr<Landscape> landscape, Vector x, const Vector& multipliers,
                                        Units units) {
    return std::make_unique<StillState>(std::move(landscape), std::move(x), multipliers, std::move(units));
}

}  // namespace lozenge::relaxation
