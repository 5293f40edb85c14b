#include "relax/static_form.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/error.hpp"
#include "problem/forcing.hpp"
#include "problem/probes.hpp"

namespace lozenge::relaxation {
namespace {

/// The weight of each jet.
using Combination = std::map<Jet, double>;

void add_to(Combination& sum, double factor, const Combination& term, std::optional<int> along = std::nullopt) {
    if (factor == 0) return;
    for (const auto& [jet, weight] : term) {
        Jet raised = jet;
        if (along) ++raised.orders[*along];
        sum[raised] += factor * weight;
    }
}

/// What the probes tell of each component of ∇S.
struct Gradients {
    explicit Gradients(Problem problem) {
        problem.damping.clear();
        const int n = problem.model->structure().size();
        const Forcing forcing(problem, Forcing::Layers::without);
        const Matrix hessians = generic_hessians(problem);
        hessian = hessians.topRows(n);
        ForcingAtPoints at_point(forcing);
        at_point.place(scattered_positions(problem, 1), problem.start_time);
        const Vector zero = Vector::Zero(n);
        at_zero = at_point.values(zero.data());
        // Where S is singular at 0, the constant of a linear component is what is left at another state.
        const Vector state = generic_states(problem, 1).transpose();
        Matrix terms(n, n + 1);
        terms << -hessian, at_point.values(state.data());
        const Vector otherwise = cancelling_product(terms, (Vector(n + 1) << state, 1).finished());
        for (int f = 0; f < n; ++f) {
            if (!std::isfinite(at_zero[f])) at_zero[f] = otherwise[f];
            bool is_same = !forcing.depends_on_x() && !forcing.depends_on_t();
            for (Eigen::Index row = f; row < hessians.rows(); row += n)
                is_same = is_same && hessians.row(row) == hessian.row(f);
            if (is_same || !contains(forcing.writes(), f)) linear |= only_field(f);
        }
    }

    Matrix hessian;
    Vector at_zero;
    FieldSet linear = 0;  ///< The components that are at_zero + hessian · z everywhere.
};

class RoleFinder {
public:
    RoleFinder(const Problem& problem, StaticForm& form)
        : structure_(problem.model->structure()), n_(structure_.size()), S_(problem), form_(form), known_(n_) {
        for (int axis = 0; axis < structure_.dimensions(); ++axis)
            L_.push_back(square_matrix(structure_.L_along(axis)));
        choose_unknowns();
        while (define_a_field() || promote_a_field()) {
        }
        for (int f = 0; f < n_; ++f) {
            if (!is_open(f)) continue;
            if (structure_.evolves(f)) refuse_field(f);
            form_.locals.push_back(f);
        }
        fill_matrices();
        eliminate_linear_locals();
    }

private:
    [[noreturn]] void refuse_field(int f) const {
        refuse(
            "relax: the energy of this model cannot be written in the fields that evolve and their derivatives, since "
            "no equation gives {} from them. Type the equation or its Lagrangian, so that each slope is a field.",
            structure_.fields[f]);
    }

    [[nodiscard]] bool is_open(int f) const { return !known_[f] && !contains(dropped_, f); }

    /// The fields whose derivatives stand in the equation of f.
    [[nodiscard]] std::vector<int> partners(int f) const {
        std::vector<int> found;
        for (int g = 0; g < n_; ++g) {
            if (std::any_of(L_.begin(), L_.end(), [&](const Matrix& L) { return L(f, g) != 0; })) found.push_back(g);
        }
        return found;
    }

    /// Those that stand in it with no derivative.
    [[nodiscard]] std::vector<int> terms(int f) const {
        std::vector<int> found;
        for (int g = 0; g < n_; ++g) {
            if (S_.hessian(f, g) != 0) found.push_back(g);
        }
        return found;
    }

    [[nodiscard]] bool is_homogeneous(int f) const { return contains(S_.linear, f) && S_.at_zero[f] == 0; }
    [[nodiscard]] bool may_multiply(int f) const {
        return !structure_.evolves(f) && is_homogeneous(f) && S_.hessian(f, f) == 0 && !partners(f).empty();
    }

    // Without a density of its own, a model's energy is measured with the potential's jump, which must then stay.
    [[nodiscard]] bool is_passive(int potential, int multiplier) const {
        const auto leaves_alone = [&](const Matrix& L) { return L.row(potential).isZero(0); };
        return own_energy(structure_) && is_homogeneous(potential) && terms(potential).empty() &&
               partners(potential).size() == 1 && partners(multiplier).size() == 1 && terms(multiplier).size() == 1 &&
               std::all_of(L_.begin() + 1, L_.end(), leaves_alone);
    }

    void add_unknown(int f) {
        known_[f] = Combination{{Jet{form_.count()}, 1.0}};
        form_.unknowns.push_back(f);
    }

    /// They are the fields that evolve, but for passive potentials and those that a constraint defines.
    void choose_unknowns() {
        FieldSet defined = 0;
        for (int p = 0; p < n_; ++p) {
            const std::vector<int> plain = terms(p);
            const auto evolves = [&](int f) { return structure_.evolves(f); };
            if (!may_multiply(p) || plain.empty() || !std::all_of(plain.begin(), plain.end(), evolves)) continue;
            const int potential = partners(p).front(), slope = plain.back();
            if (is_passive(potential, p)) {
                const double coefficient = S_.hessian(p, slope);
                form_.passive.push_back({potential, {p, slope, coefficient}, coefficient / L_[0](p, potential)});
                dropped_ |= only_field(p) | only_field(potential);
            } else {
                defined |= only_field(slope);
            }
        }
        for (int f = 0; f < n_; ++f) {
            if (structure_.evolves(f) && !contains(defined | dropped_, f)) add_unknown(f);
        }
    }

    /// Solves Σ_a (L_a ∂z/∂x_a)_p = Σ_g S_pg z_g for the one field in it that is still open.
    bool define_a_field() {
        const auto is_known = [&](int f) { return known_[f].has_value(); };
        for (int p = 0; p < n_; ++p) {
            if (!is_open(p) || !may_multiply(p)) continue;
            std::vector<int> sought = terms(p);
            std::erase_if(sought, is_known);
            const std::vector<int> differentiated = partners(p);
            if (sought.size() != 1 || !is_open(sought[0])) continue;
            if (!std::all_of(differentiated.begin(), differentiated.end(), is_known)) continue;
            const double coefficient = S_.hessian(p, sought[0]);
            Combination value = slopes_in_row(p, 1 / coefficient);
            for (const int g : terms(p)) {
                if (known_[g]) add_to(value, -S_.hessian(p, g) / coefficient, *known_[g]);
            }
            known_[sought[0]] = std::move(value);
            dropped_ |= only_field(p);
            form_.definitions.push_back({p, sought[0], coefficient});
            return true;
        }
        return false;
    }

    /// A field that obeys Poisson's equation is tied by L to its slope alone. The first of the two becomes an unknown.
    bool promote_a_field() {
        for (int f = 0; f < n_; ++f) {
            const std::vector<int> tied = partners(f);
            if (!is_open(f) || std::none_of(tied.begin(), tied.end(), [&](int g) { return is_open(g); })) continue;
            add_unknown(f);
            return true;
        }
        return false;
    }

    /// factor · Σ_a (L_a ∂z/∂x_a)_f, over the fields that are known in the jets.
    [[nodiscard]] Combination slopes_in_row(int f, double factor) const {
        Combination sum;
        for (int axis = 0; axis < std::ssize(L_); ++axis) {
            for (int g = 0; g < n_; ++g) {
                if (known_[g]) add_to(sum, factor * L_[axis](f, g), *known_[g], axis);
            }
        }
        return sum;
    }

    // By parts, the two terms of ½ zᵀL z_x that tie a local field to another become one, with no slope of the local.
    void fill_matrices() {
        std::vector<Combination> values(n_), slopes(n_);
        for (int f = 0; f < n_; ++f) {
            if (known_[f]) values[f] = *known_[f];
            if (!contains(dropped_, f)) slopes[f] = slopes_in_row(f, known_[f] ? 0.5 : 1);
        }
        for (int unknown = 0; unknown < form_.count(); ++unknown) form_.jets.push_back({unknown});
        for (const std::vector<Combination>* const rows : {&values, &slopes}) {
            for (const Combination& row : *rows) {
                for (const auto& [jet, weight] : row) {
                    if (form_.index_of(jet) < 0) form_.jets.push_back(jet);
                }
            }
        }
        form_.fields = form_.B = Matrix::Zero(n_, std::ssize(form_.jets));
        form_.offsets = Vector::Zero(n_);
        for (int f = 0; f < n_; ++f) {
            for (const auto& [jet, weight] : values[f]) form_.fields(f, form_.index_of(jet)) = weight;
            for (const auto& [jet, weight] : slopes[f]) form_.B(f, form_.index_of(jet)) = weight;
        }
    }

    void eliminate_linear_locals() {
        const std::vector<int>& locals = form_.locals;
        if (locals.empty()) return;
        if (!std::all_of(locals.begin(), locals.end(), [&](int f) { return contains(S_.linear, f); })) {
            form_.solved = locals;
            return;
        }
        const Eigen::Index jets = form_.B.cols();
        Matrix sides(n_, jets + 1);
        sides << form_.B - S_.hessian.lazyProduct(form_.fields), -S_.at_zero;
        const Matrix own = S_.hessian(locals, locals), own_sides = sides(locals, Eigen::seqN(0, jets + 1));
        const auto solution = solve_precisely(own.cast<long double>(), own_sides.cast<long double>());
        if (!solution) refuse_field(locals.back());
        for (int k = 0; k < std::ssize(locals); ++k) {
            form_.fields.row(locals[k]) = solution->row(k).head(jets).cast<double>();
            form_.offsets[locals[k]] = static_cast<double>((*solution)(k, jets));
        }
    }

    const Structure& structure_;
    int n_;
    Gradients S_;
    StaticForm& form_;
    std::vector<Matrix> L_;
    std::vector<std::optional<Combination>> known_;
    FieldSet dropped_ = 0;  ///< Multipliers and passive potentials.
};

}  // namespace

StaticForm::StaticForm(const Problem& problem) { const RoleFinder finder(problem, *this); }

int StaticForm::depth(int unknown) const {
    int highest = 0;
    for (const Jet& jet : jets) highest = std::max(highest, jet.unknown == unknown ? jet.order() : 0);
    return highest;
}

int StaticForm::index_of(const Jet& jet) const {
    const auto found = std::find(jets.begin(), jets.end(), jet);
    return found == jets.end() ? -1 : static_cast<int>(found - jets.begin());
}

std::optional<Vector> StaticForm::slope_of(int field, int axis) const {
    for (const PassivePotential& potential : passive) {
        if (potential.field != field) continue;
        if (axis > 0) return std::nullopt;
        return Vector(potential.factor * fields.row(potential.slope.field).transpose());
    }
    Vector weights = Vector::Zero(fields.cols());
    for (int j = 0; j < fields.cols(); ++j) {
        if (fields(field, j) == 0) continue;
        Jet raised = jets[j];
        ++raised.orders[axis];
        if (index_of(raised) < 0) return std::nullopt;
        weights[index_of(raised)] = fields(field, j);
    }
    return weights;
}

std::optional<int> own_energy(const Structure& structure) {
    const auto found = std::find(structure.invariants.begin(), structure.invariants.end(), "energy");
    if (found == structure.invariants.end()) return std::nullopt;
    return static_cast<int>(found - structure.invariants.begin());
}

}  // namespace lozenge::relaxation
