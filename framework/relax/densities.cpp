#include "relax/densities.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "problem/point_batch.hpp"
#include "problem/probes.hpp"

namespace lozenge::relaxation {
namespace {

constexpr int probes = 32;

/// A row for each probe. The unknowns are positive, since S may have no value otherwise.
Matrix generic_jets(const Problem& problem, const StaticForm& form, std::uint64_t seed) {
    const Vector sizes = jet_sizes(problem, form);
    return (0.5 + 0.4 * patternless(probes, sizes.size(), seed).array()).matrix() * sizes.asDiagonal();
}

std::vector<int> every_jet(const StaticForm& form) {
    std::vector<int> all(form.jets.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
}

/// ½ vᵀQ v + bᵀv + c.
struct Quadratic {
    Matrix Q;
    Vector b;
    double c = 0;

    /// For each row of v. The derivatives are added to `slopes`.
    [[nodiscard]] Vector at(const Values& v, Eigen::Ref<Matrix> slopes) const {
        Vector values = Vector::Constant(v.rows(), c), slope(v.rows());
        for (Eigen::Index j = 0; j < b.size(); ++j) {
            if (!reads(j)) continue;
            slope.setConstant(b[j]);
            add_weighted(v, Q.row(j), slope);
            slopes.col(j) += slope;
            values.array() += v.col(j).array() * (slope.array() + b[j]) / 2;
        }
        return values;
    }
    [[nodiscard]] bool reads(Eigen::Index j) const { return b[j] != 0 || !Q.row(j).isZero(0); }
};

Density density_from(const Quadratic& in_jets) {
    Density density{[in_jets](Eigen::Index, const Values& jets, double, const Eigen::Ref<Matrix>& slopes) {
        return in_jets.at(jets, slopes);
    }};
    for (int j = 0; j < in_jets.b.size(); ++j) {
        if (in_jets.reads(j)) density.reads.push_back(j);
    }
    return density;
}

/// −½ zᵀK ∂z/∂x_axis, with each derivative moved by parts to a field that has it among the jets.
Quadratic general_momentum(const Problem& problem, const StaticForm& form, const Quantity& quantity) {
    const Matrix K = square_matrix(problem.model->structure().K);
    const Eigen::Index count = form.fields.cols();
    const auto is_passive = [&](int f) {
        return std::any_of(form.passive.begin(), form.passive.end(), [&](const auto& each) { return each.field == f; });
    };
    const auto can_stand = [&](int plain, int sloped) {
        return !is_passive(plain) && form.slope_of(sloped, quantity.axis).has_value();
    };
    Matrix products = Matrix::Zero(count, count);
    for (int f = 0; f < K.rows(); ++f) {
        for (int g = 0; g < K.cols(); ++g) {
            if (K(f, g) == 0) continue;
            if (!can_stand(f, g) && !can_stand(g, f))
                refuse("relax.hold.{}: it needs a derivative that the energy does not hold.", quantity.name);
            if (!can_stand(f, g)) continue;
            const Vector slope = form.slope_of(g, quantity.axis).value_or(Vector());
            products -= (can_stand(g, f) ? 0.5 : 1) * K(f, g) * form.fields.row(f).transpose() * slope.transpose();
        }
    }
    return {products + products.transpose(), Vector::Zero(count)};
}

/// The quadratic in z that agrees with a density at the first point of the medium, at 0 and at steps of `sizes`.
Quadratic fitted_quadratic(const Problem& problem, const Batch& medium, int index, const Vector& sizes) {
    const Eigen::Index n = sizes.size();
    const Matrix steps = sizes.unaryExpr([](double size) { return std::ldexp(1.0, std::ilogb(size)); }).asDiagonal();
    const auto at = [&](const Matrix& z) { return FieldsAtPoints(problem, medium, 0, z).density(index)[0]; };
    Quadratic fit{Matrix(n, n), Vector(n), at(Matrix::Zero(1, n))};
    for (Eigen::Index f = 0; f < n; ++f) {
        const Matrix one = steps.row(f);
        fit.b[f] = (at(one) - at(-one)) / (2 * steps(f, f));
        for (Eigen::Index g = 0; g <= f; ++g) {
            const Matrix other = steps.row(g);
            const double mixed = (at(one + other) - at(one - other)) - (at(other - one) - at(-one - other));
            fit.Q(f, g) = fit.Q(g, f) = mixed / (4 * steps(f, f) * steps(g, g));
        }
    }
    return fit;
}

/// Calls `test` with fields that have no pattern, on one piece of the medium after another, for as long as it passes.
bool holds_everywhere(const Problem& problem, const Batch& medium, const Vector& sizes,
                      const std::function<bool(FieldsAtPoints&)>& test) {
    const Matrix z = patternless(points_per_piece, sizes.size(), 1) * sizes.asDiagonal();
    const auto points = static_cast<Eigen::Index>(medium.count);
    for (Eigen::Index first = 0; first < points; first += points_per_piece) {
        FieldsAtPoints fields(problem, medium, first, z.topRows(std::min(points_per_piece, points - first)));
        if (!test(fields)) return false;
    }
    return true;
}

/// Masses, charges and momenta are quadratic with constant coefficients, and so have exact derivatives.
std::optional<Quadratic> as_quadratic(const Problem& problem, const Batch& medium, int index) {
    const Vector sizes = field_sizes(problem);
    const Quadratic fit = fitted_quadratic(problem, medium, index, sizes);
    const auto agrees = [&](FieldsAtPoints& fields) {
        Matrix unwanted = Matrix::Zero(fields.z.rows(), fields.z.cols());
        const Vector values = fields.density(index), misfits = values - fit.at(fields.z, unwanted);
        return misfits.allFinite() && misfits.norm() <= 1e-14 * values.norm();
    };
    constexpr double far_larger = 0x1p20;  // A higher power may be too faint to see in the data.
    if (!holds_everywhere(problem, medium, sizes, agrees)) return std::nullopt;
    return holds_everywhere(problem, medium, far_larger * sizes, agrees) ? std::optional(fit) : std::nullopt;
}

bool depends_on(const Problem& problem, const Batch& medium, int index, int field) {
    return !holds_everywhere(problem, medium, field_sizes(problem), [&](FieldsAtPoints& fields) {
        const Matrix before = finite_or_zero(fields.density(index));
        fields.z.col(field) /= 2;
        return before == finite_or_zero(fields.density(index));
    });
}

}  // namespace

Vector jet_sizes(const Problem& problem, const StaticForm& form) {
    Vector sizes(form.jets.size());
    for (int j = 0; j < sizes.size(); ++j) {
        const Jet& jet = form.jets[j];
        sizes[j] = problem.scales.of(form.unknowns[jet.unknown]) / std::pow(problem.scales.length, jet.order());
    }
    return sizes;
}

// Between two states at one place the densities change in the ratio c. If they differ by a derivative, that still holds
// for uniform states. Faint data may change them by less than their round-off, so larger states are tried too.
double energy_factor(const Problem& problem, const StaticForm& form) {
    const std::optional<int> index = own_energy(problem.model->structure());
    if (!index) return 1;
    const PointBatch medium(problem, {}, scattered_positions(problem, probes), problem.start_time);
    constexpr double round_off = 1e-14, plain_misfit = 1e-6;
    double best = 0, least_misfit = plain_misfit;
    for (const bool uniform : {false, true}) {
        for (int doublings = 0; doublings <= 96 && least_misfit > round_off; doublings += 8) {
            Matrix changes = Matrix::Zero(probes, 2);  // Of h, and of the model's own density.
            for (const int sign : {1, -1}) {
                Matrix jets = std::ldexp(1.0, doublings) * generic_jets(problem, form, 2 + sign), unwanted = jets;
                if (uniform) jets.rightCols(jets.cols() - form.count()).setZero();
                const LocalState state(problem, form, medium.batch(), 0, jets);
                changes.col(0) += sign * state.hamiltonian(unwanted);
                changes.col(1) += sign * state.density(*index);
            }
            changes = finite_or_zero(changes);
            const double factor = changes.col(0).dot(changes.col(1)) / changes.col(0).squaredNorm();
            const double misfit = (changes.col(1) - factor * changes.col(0)).norm() / changes.col(1).norm();
            if (!(misfit < least_misfit)) continue;
            best = factor;
            least_misfit = misfit;
        }
    }
    if (least_misfit < plain_misfit) return best;
    refuse(
        "relax: the density that this model calls \"energy\" is no multiple of its Hamiltonian S − ½ zᵀL z_x, so a "
        "state that made it least would not stand still. Correct that density, or give it another name.");
}

std::optional<int> unknown_with_falling_waves(const Problem& problem, const StaticForm& form, double factor) {
    constexpr double step = 0x1p-10, negligible = 1e-9;
    const PointBatch medium(problem, {}, scattered_positions(problem, probes), problem.start_time);
    const Vector sizes = jet_sizes(problem, form);
    const Matrix jets = generic_jets(problem, form, 1);
    const auto slopes_at = [&](const Matrix& where) {
        Matrix slopes = Matrix::Zero(where.rows(), where.cols());
        static_cast<void>(LocalState(problem, form, medium.batch(), 0, where).hamiltonian(slopes));
        return Matrix(factor * slopes * sizes.asDiagonal());
    };
    for (int j = form.count(); j < jets.cols(); ++j) {
        const Jet& jet = form.jets[j];
        if (jet.order() < form.depth(jet.unknown)) continue;
        // Along one axis, a short wave is felt most by the derivative that is wholly along it.
        if (*std::max_element(jet.orders.begin(), jet.orders.end()) < jet.order()) continue;
        Matrix moved = jets;
        moved.col(j).array() += step * sizes[j];
        const Matrix rises = finite_or_zero(slopes_at(moved) - slopes_at(jets));
        const double largest = rises.cwiseAbs().maxCoeff();
        const double round_off = 1e-13 * finite_or_zero(slopes_at(jets)).cwiseAbs().maxCoeff();
        if (largest > round_off && rises.col(j).maxCoeff() <= negligible * largest) return jet.unknown;
    }
    return std::nullopt;
}

Density energy_density(const Problem& problem, const StaticForm& form, const Batch& medium, double factor) {
    const auto evaluate = [&, factor](Eigen::Index first, const Values& jets, double, Eigen::Ref<Matrix> slopes) {
        Matrix own = Matrix::Zero(jets.rows(), jets.cols());
        Vector values = factor * LocalState(problem, form, medium, first, jets).hamiltonian(own);
        slopes += factor * own;
        return values;
    };
    return {evaluate, every_jet(form)};
}

Density held_density(const Problem& problem, const StaticForm& form, const Batch& medium, const Quantity& quantity) {
    const int index = quantity.index;
    if (index < 0) return density_from(general_momentum(problem, form, quantity));

    const std::optional<Quadratic> fit = as_quadratic(problem, medium, index);
    std::vector<int> read;
    bool reads_solved = false;
    for (int f = 0; f < form.fields.rows(); ++f) {
        if (fit ? !fit->reads(f) : !depends_on(problem, medium, index, f)) continue;
        read.push_back(f);
        const bool is_solved = std::find(form.solved.begin(), form.solved.end(), f) != form.solved.end();
        reads_solved = reads_solved || is_solved;
        if (is_solved || !form.fields.row(f).isZero(0)) continue;
        refuse("relax.hold.{}: it depends on {}, which the energy leaves free. Write it in the other fields.",
               quantity.name, problem.model->structure().fields[f]);
    }
    if (fit && !reads_solved) {
        const Vector at_offsets = fit->b + fit->Q.lazyProduct(form.offsets);
        return density_from({form.fields.transpose().lazyProduct(Matrix(fit->Q.lazyProduct(form.fields))),
                             form.fields.transpose().lazyProduct(at_offsets),
                             fit->c + form.offsets.dot(fit->b + at_offsets) / 2});
    }
    const auto evaluate = [&, index, read](Eigen::Index first, const Values& jets, double amplitude,
                                           const Eigen::Ref<Matrix>& slopes) {
        LocalState state(problem, form, medium, first, jets);
        Matrix by_field = Matrix::Zero(state.z.rows(), state.z.cols());
        for (const int f : read) by_field.col(f) = state.density_slope(index, f, amplitude * problem.scales.of(f));
        state.add_through_fields(by_field, slopes);
        return state.density(index);
    };
    return {evaluate, every_jet(form)};
}

}  // namespace lozenge::relaxation
