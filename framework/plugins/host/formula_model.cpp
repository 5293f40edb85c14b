#include "plugins/host/formula_model.hpp"

#include <algorithm>
#include <lozenge/hamiltonian.hpp>
#include <utility>

namespace lozenge {
namespace {

class FormulaModel final : public Model {
public:
    FormulaModel(Structure form, const formula::Formula& S, std::vector<double> typical)
        : structure_(std::move(form)), S_(S, structure_.size()), typical_(std::move(typical)) {
        const int x = structure_.size(), t = x + 1, y = x + 2, z = x + 3;
        structure_.derived_fields.clear();
        structure_.invariants.clear();
        structure_.nonlinear &= S_.nonlinear_fields();
        structure_.touched_by_x = S_.touched_by(x) | S_.touched_by(y) | S_.touched_by(z);
        structure_.touched_by_t = S_.touched_by(t);
        structure_.touched_by_parameter.resize(typical_.size());
        for (int p = 0; p < std::ssize(typical_); ++p) structure_.touched_by_parameter[p] = S_.touched_by(z + 1 + p);
    }

    [[nodiscard]] const Structure& structure() const override { return structure_; }
    void potential(const Batch& batch, double* values) const override {
        S_.potential(batch.count, variables(batch), values);
    }
    void gradient(const Batch& batch, FieldSet wanted, double* const* gradient) const override {
        S_.gradient(batch.count, variables(batch), wanted, gradient);
    }
    void hessian(const Batch& batch, double* const* hessian) const override {
        S_.hessian(batch.count, variables(batch), hessian);
    }
    void derived_field(int /*index*/, const Batch& /*batch*/, double* /*values*/) const override {}
    void invariant_density(int /*index*/, const Batch& /*batch*/, double* /*values*/) const override {}

private:
    /// The arrays last until this thread's next call.
    [[nodiscard]] const double* const* variables(const Batch& batch) const {
        thread_local std::vector<const double*> arrays;
        thread_local std::vector<double> constants;
        arrays.assign(batch.z, batch.z + structure_.size());
        arrays.insert(arrays.end(), {batch.x, batch.t, batch.further[0], batch.further[1]});
        for (std::size_t p = 0; p < typical_.size(); ++p) {
            if (batch.parameters != nullptr && batch.parameters[p] != nullptr) {
                arrays.push_back(batch.parameters[p]);
                continue;
            }
            constants.resize(typical_.size() * batch.count);
            double* const values = constants.data() + p * batch.count;
            std::fill_n(values, batch.count, typical_[p]);
            arrays.push_back(values);
        }
        return arrays.data();
    }

    Structure structure_;
    formula::Hamiltonian S_;
    std::vector<double> typical_;
};

}  // namespace

std::shared_ptr<const Model> formula_model(const Structure& form, const formula::Formula& S,
                                           std::vector<double> typical) {
    return std::make_shared<FormulaModel>(form, S, std::move(typical));
}

}  // namespace lozenge
