#include "problem/natural_units.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

namespace lozenge {
namespace {

void multiply_by(double factor, std::size_t count, double* values) {
    if (factor == 1) return;
#pragma omp simd
    for (std::size_t k = 0; k < count; ++k) values[k] *= factor;
}

/// With z = U y for a diagonal U, the PDE reads (U K U) y_t + (U L U) y_x = ∇_y S(U y).
class ModelInUnits final : public Model {
public:
    ModelInUnits(std::shared_ptr<const Model> model, Units units)
        : model_(std::move(model)), units_(std::move(units)), structure_(model_->structure()), n_(structure_.size()) {
        for (int f = 0; f < n_; ++f) {
            for (int g = 0; g < n_; ++g) {
                structure_.K[f * n_ + g] *= units_[f] * units_[g];
                structure_.L[f * n_ + g] *= units_[f] * units_[g];
                for (std::vector<double>& L : structure_.further_L) L[f * n_ + g] *= units_[f] * units_[g];
            }
        }
    }

    [[nodiscard]] const Structure& structure() const override { return structure_; }

    void potential(const Batch& batch, double* values) const override { model_->potential(restored(batch), values); }

    void gradient(const Batch& batch, FieldSet wanted, double* const* gradient) const override {
        model_->gradient(restored(batch), wanted, gradient);
        for (int f = 0; f < n_; ++f) {
            if (contains(wanted, f)) multiply_by(units_[f], batch.count, gradient[f]);
        }
    }

    void hessian(const Batch& batch, double* const* hessian) const override {
        model_->hessian(restored(batch), hessian);
        for (int f = 0; f < n_; ++f) {
            for (int g = 0; g < n_; ++g) multiply_by(units_[f] * units_[g], batch.count, hessian[f * n_ + g]);
        }
    }

    void derived_field(int index, const Batch& batch, double* values) const override {
        model_->derived_field(index, restored(batch), values);
    }

    void invariant_density(int index, const Batch& batch, double* values) const override {
        model_->invariant_density(index, restored(batch), values);
    }

private:
    /// The batch in the model's own units. It lasts until the thread's next call.
    [[nodiscard]] Batch restored(Batch batch) const {
        thread_local std::vector<double> values;
        thread_local std::array<const double*, max_fields> z;
        values.resize(std::max(values.size(), n_ * batch.count));
        for (int f = 0; f < n_; ++f) {
            z[f] = batch.z[f];
            if (units_[f] == 1) continue;
            double* const copy = values.data() + f * batch.count;
            std::copy_n(batch.z[f], batch.count, copy);
            multiply_by(units_[f], batch.count, copy);
            z[f] = copy;
        }
        batch.z = z.data();
        return batch;
    }

    std::shared_ptr<const Model> model_;
    Units units_;
    Structure structure_;
    int n_;
};

void divide_by_units(const Units& units, OptionalFunctions& functions) {
    for (std::size_t f = 0; f < functions.size(); ++f) {
        if (!functions[f]) continue;
        const double factor = 1 / units[f];
        functions[f]->evaluate = [own = functions[f]->evaluate, factor](std::size_t count, const double* x,
                                                                        const double* t, double* values) {
            own(count, x, t, values);
            multiply_by(factor, count, values);
        };
    }
}

}  // namespace

Units natural_units_of(const Problem& problem) {
    constexpr int like_size = 6;  // Sizes within 2⁶ of each other cost a pivot or a norm no digit that matters.
    const Structure& structure = problem.model->structure();
    // The first nonlinear field keeps its unit, which spares the hot loop a pass over it.
    const int kept = std::countr_zero(structure.nonlinear) % max_fields;
    Units units;
    bool alike = true;
    for (int f = 0; f < structure.size(); ++f) {
        const auto exponent = static_cast<int>(std::lround(std::log2(problem.scales.of(f) / problem.scales.of(kept))));
        units.push_back(std::ldexp(1.0, exponent));
        alike = alike && std::abs(exponent) <= like_size;
    }
    return alike ? Units{} : units;
}

Problem problem_in(const Units& units, Problem problem) {
    if (units.empty()) return problem;
    problem.model = std::make_shared<ModelInUnits>(problem.model, units);
    divide_by_units(units, problem.initial);
    divide_by_units(units, problem.exact);
    for (std::size_t f = 0; f < units.size(); ++f) {
        problem.scales.fields[f] /= units[f];
        for (int axis = 0; axis < problem.dimensions(); ++axis) {
            Boundary& boundary = problem.boundary_along(axis);
            if (!boundary.jump.empty()) boundary.jump[f] /= units[f];
            for (WallCondition& condition : boundary.left) condition.coefficients[f] *= units[f];
            for (WallCondition& condition : boundary.right) condition.coefficients[f] *= units[f];
        }
    }
    return problem;
}

Problem in_natural_units(const Problem& problem) { return problem_in(natural_units_of(problem), problem); }

}  // namespace lozenge
