#include "problem/radial_form.hpp"

#include <algorithm>
#include <cmath>
#include <lozenge/formula.hpp>
#include <numeric>
#include <random>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "numerics/linear_algebra.hpp"
#include "plugins/host/sample.hpp"
#include "problem/radial.hpp"

namespace lozenge {
namespace {

/// The fields that are a vector's components, by axis.
using Components = std::array<int, max_axes>;

/// The x-component of a vector is differentiated along x alone. Its twin on another axis has the same column of L
/// there.
std::vector<Components> find_vectors(const Structure& whole) {
    const int n = whole.size();
    const Matrix L_x = square_matrix(whole.L), L_y = square_matrix(whole.L_along(1));
    std::vector<Components> vectors;
    FieldSet fluxes = 0;
    for (int f = 0; f < n; ++f) {
        if (L_x.col(f).isZero(0) || !L_y.col(f).isZero(0)) continue;
        vectors.push_back({f});
        fluxes |= only_field(f);
    }
    if (!has_radial_structure(whole, fluxes)) {
        refuse(
            "its derivatives in space are not all gradients of scalars and divergences of vectors that do not evolve. "
            "A spinor, a drift or a derivative along one axis alone has no such solution");
    }
    FieldSet taken = fluxes;
    for (int axis = 1; axis < whole.dimensions(); ++axis) {
        Matrix L = square_matrix(whole.L_along(axis));
        for (Components& vector : vectors) {
            const auto is_twin = [&](int f) {
                return !contains(taken, f) && !whole.evolves(f) && L_x.col(f).isZero(0) &&
                       L.col(f) == L_x.col(vector[0]);
            };
            int twin = 0;
            while (twin < n && !is_twin(twin)) ++twin;
            if (twin == n)
                refuse("it is not isotropic: {} has no like along {}", whole.fields[vector[0]], axis_names[axis]);
            vector[axis] = twin;
            taken |= only_field(twin);
            L.col(twin).setZero();
            L.row(twin).setZero();
        }
        if (!L.isZero(0))
            refuse("it is not isotropic: it has derivatives along {} that it lacks along x", axis_names[axis]);
    }
    return vectors;
}

/// The steps of the start that make sense on the x-axis. `gone` has the names of what does not, and gains more.
std::vector<StartStep> radial_start(const Structure& kept, std::set<std::string>& gone) {
    using Kind = StartStep::Kind;
    std::vector<StartStep> steps;
    for (const StartStep& step : kept.notation.start) {
        const std::vector<std::string> names = formula::names_in(step.of);
        const bool needs_other_axes =
            gone.contains(step.name) || step.orders[1] > 0 || step.orders[2] > 0 || step.kind == Kind::potential ||
            step.kind == Kind::integral ||
            std::ranges::any_of(names, [&](const std::string& name) { return gone.contains(name); });
        if (!needs_other_axes) {
            steps.push_back(step);
            continue;
        }
        const auto field = std::ranges::find(kept.fields, step.name);
        if (field != kept.fields.end() && kept.evolves(static_cast<int>(field - kept.fields.begin())))
            refuse("the start of its field {} needs the other axes. Type the equation as model.equation", step.name);
        gone.insert(step.name);
    }
    return steps;
}

/// The model on the x-axis, where the vectors have no other components.
class ModelOnRadius final : public Model {
public:
    ModelOnRadius(std::shared_ptr<const Model> whole, const std::vector<Components>& vectors)
        : whole_(std::move(whole)), structure_(whole_->structure()), all_(structure_.size()) {
        kept_.resize(all_);
        std::iota(kept_.begin(), kept_.end(), 0);
        std::set<std::string> gone(axis_names.begin() + 1, axis_names.begin() + structure_.dimensions());
        for (const Components& vector : vectors) {
            for (int axis = 1; axis < structure_.dimensions(); ++axis) {
                std::erase(kept_, vector[axis]);
                gone.insert(structure_.fields[vector[axis]]);
            }
        }
        narrow_structure();
        Notation& notation = structure_.notation;
        notation.start = radial_start(structure_, gone);
        notation.weights.clear();  // They matter only on a ring.
        std::erase_if(notation.complex_fields, [&](const ComplexField& field) {
            return gone.contains(field.real) || gone.contains(field.imaginary);
        });
    }

    /// For each of its fields, that of the whole.
    [[nodiscard]] const std::vector<int>& kept() const { return kept_; }
    [[nodiscard]] FieldSet narrowed(FieldSet of_whole) const {
        FieldSet own = 0;
        for (int f = 0; f < std::ssize(kept_); ++f) own |= contains(of_whole, kept_[f]) ? only_field(f) : 0;
        return own;
    }

    [[nodiscard]] const Structure& structure() const override { return structure_; }
    void potential(const Batch& batch, double* values) const override {
        whole_->potential(OnAxis(*this, batch).batch, values);
    }
    void derived_field(int index, const Batch& batch, double* values) const override {
        whole_->derived_field(index, OnAxis(*this, batch).batch, values);
    }
    void invariant_density(int index, const Batch& batch, double* values) const override {
        whole_->invariant_density(index, OnAxis(*this, batch).batch, values);
    }

    void gradient(const Batch& batch, FieldSet wanted, double* const* gradient) const override {
        std::vector<double> spare(all_ * batch.count);
        std::vector<double*> entries = arrays_in(spare, all_);
        FieldSet of_whole = 0;
        for (int f = 0; f < std::ssize(kept_); ++f) {
            entries[kept_[f]] = gradient[f];
            of_whole |= contains(wanted, f) ? only_field(kept_[f]) : 0;
        }
        whole_->gradient(OnAxis(*this, batch).batch, of_whole, entries.data());
    }

    void hessian(const Batch& batch, double* const* hessian) const override {
        std::vector<double> spare(all_ * all_ * batch.count);
        std::vector<double*> entries = arrays_in(spare, all_ * all_);
        for (const int f : kept_) {
            for (const int g : kept_) entries[f * all_ + g] = *hessian++;
        }
        whole_->hessian(OnAxis(*this, batch).batch, entries.data());
    }

private:
    /// The same points with 0 for the other components, and for y and z.
    struct OnAxis {
        OnAxis(const ModelOnRadius& model, const Batch& own)
            : zeros(own.count), z(model.all_, zeros.data()), batch(own) {
            for (std::size_t f = 0; f < model.kept_.size(); ++f) z[model.kept_[f]] = own.z[f];
            batch.z = z.data();
            batch.further.fill(zeros.data());
            if (batch.x == nullptr) batch.x = zeros.data();
        }

        std::vector<double> zeros;
        std::vector<const double*> z;
        Batch batch;
    };

    static std::vector<double*> arrays_in(std::vector<double>& store, std::size_t count) {
        std::vector<double*> arrays(count);
        for (std::size_t k = 0; k < count; ++k) arrays[k] = store.data() + k * (store.size() / count);
        return arrays;
    }

    void narrow_structure() {
        for (std::vector<std::string>* const names :
             {&structure_.fields, &structure_.initial_defaults, &structure_.notation.meanings}) {
            if (names->empty()) continue;
            for (std::size_t f = 0; f < kept_.size(); ++f) (*names)[f] = std::string((*names)[kept_[f]]);
            names->resize(kept_.size());
        }
        for (std::vector<double>* const matrix : {&structure_.K, &structure_.L}) {
            std::size_t next = 0;
            for (const int f : kept_) {
                for (const int g : kept_) (*matrix)[next++] = (*matrix)[f * all_ + g];
            }
            matrix->resize(next);
        }
        structure_.further_L.clear();
        for (FieldSet* const set : {&structure_.nonlinear, &structure_.touched_by_x, &structure_.touched_by_t})
            *set = narrowed(*set);
        for (FieldSet& set : structure_.touched_by_parameter) set = narrowed(set);
    }

    std::shared_ptr<const Model> whole_;
    Structure structure_;
    std::size_t all_;
    std::vector<int> kept_;
};

/// The units of the fields are not yet known, so these have sizes from 10⁻¹² to 10¹². Every second one is positive
/// throughout, for an S that holds a root or a logarithm.
Points radial_trial_points(const Structure& structure, const Mesh& mesh, double t) {
    constexpr int largest_exponent = 12, points_per_size = 4;
    std::mt19937 random(1);
    std::uniform_real_distribution<double> share(0.1, 0.9);
    Points points;
    for (int exponent = -largest_exponent; exponent <= largest_exponent; ++exponent) {
        for (int k = 0; k < points_per_size; ++k) {
            Inputs& point = points.emplace_back(input_count(structure), NAN);
            for (int f = 0; f < structure.size(); ++f) {
                point[f] = share(random) * std::pow(10.0, exponent);
                if (k % 2 == 1 && share(random) < 0.5) point[f] = -point[f];
            }
            point[x_input(structure)] = std::lerp(mesh.left, mesh.right, share(random));
            point[t_input(structure)] = t;
        }
    }
    return points;
}

/// Values that are not finite are passed over. The margin allows for terms that nearly cancel.
bool agree_at_trial_points(const std::vector<double>& these, const std::vector<double>& those) {
    constexpr double round_off = 1e-7;
    for (std::size_t p = 0; p < these.size(); ++p) {
        if (std::abs(these[p] - those[p]) > round_off * (std::abs(these[p]) + std::abs(those[p]))) return false;
    }
    return true;
}

/// Whether ∇S turns with the vectors. Either the place turns too, or S takes x for the radius and reads no y or z.
bool is_isotropic(const Model& whole, const ModelOnRadius& radial, const std::vector<Components>& vectors,
                  const Points& points, bool place_turns) {
    const Structure& structure = whole.structure();
    // Unit vectors whose components all differ.
    const std::array<double, max_axes> direction =
        structure.dimensions() == 2 ? std::array{0.6, -0.8, 0.0} : std::array{2.0 / 7, -3.0 / 7, 6.0 / 7};
    const auto turn_vectors = [&](std::vector<double>& values) {
        for (const Components& vector : vectors) {
            const double length = values[vector[0]];
            for (int axis = 0; axis < structure.dimensions(); ++axis) values[vector[axis]] = length * direction[axis];
        }
    };
    const Columns on_axis = probe(radial, gradient_quantity, points);
    Points turned(points.size(), Inputs(input_count(structure), NAN));
    Columns expected(structure.size(), std::vector<double>(points.size()));
    for (std::size_t p = 0; p < points.size(); ++p) {
        std::vector<double> gradient(structure.size());
        for (std::size_t f = 0; f < radial.kept().size(); ++f) {
            turned[p][radial.kept()[f]] = points[p][f];
            gradient[radial.kept()[f]] = on_axis[f][p];
        }
        turn_vectors(turned[p]);
        turn_vectors(gradient);
        for (int f = 0; f < structure.size(); ++f) expected[f][p] = gradient[f];
        const double radius = points[p][x_input(radial.structure())];
        for (int axis = 0; axis < structure.dimensions(); ++axis)
            turned[p][axis_input(structure, axis)] = axis == 0 && !place_turns ? radius : radius * direction[axis];
        turned[p][t_input(structure)] = points[p][t_input(radial.structure())];
    }
    return std::ranges::equal(probe(whole, gradient_quantity, turned), expected, agree_at_trial_points);
}

bool has_same_equation(const Model& on_line, const Model& radial, const Points& points) {
    const Structure &own = on_line.structure(), &other = radial.structure();
    return own.notation.unknowns.empty() && own.fields == other.fields && own.K == other.K && own.L == other.L &&
           std::ranges::equal(probe(on_line, gradient_quantity, points), probe(radial, gradient_quantity, points),
                              agree_at_trial_points);
}

}  // namespace

RadialForm radial_form(const std::shared_ptr<const Model>& whole, std::shared_ptr<const Model> on_line,
                       const Mesh& mesh, double t) {
    const std::vector<Components> vectors = find_vectors(whole->structure());
    const auto radial = std::make_shared<const ModelOnRadius>(whole, vectors);
    const Points points = radial_trial_points(radial->structure(), mesh, t);
    if (!is_isotropic(*whole, *radial, vectors, points, false) && !is_isotropic(*whole, *radial, vectors, points, true))
        refuse("it is not isotropic: its S depends on the direction");
    FieldSet fluxes = 0;
    for (const Components& vector : vectors) fluxes |= only_field(vector[0]);
    const bool line_serves = on_line && has_same_equation(*on_line, *radial, points);
    return {line_serves ? std::move(on_line) : radial, radial->narrowed(fluxes)};
}

}  // namespace lozenge
