// An equation typed in the job: a potential, or any fields, K, L and S. Derivatives are taken symbolically.
#include <algorithm>
#include <array>
#include <lozenge/adapter.hpp>
#include <lozenge/formula.hpp>
#include <lozenge/hamiltonian.hpp>

#include "typed_equation.hpp"

namespace {

using lozenge::formula::Formula;
using lozenge::formula::Program;

/// The formulas' variables are the fields, then x, t, y and z.
class FormulaEvaluator {
public:
    static std::vector<lozenge::sdk::Declaration> declarations() { return TypedEquation::declarations(); }

    explicit FormulaEvaluator(const LozengeSetup& setup)
        : FormulaEvaluator(TypedEquation(setup), lanes_for(setup.cpu)) {}

    [[nodiscard]] const lozenge::sdk::Layout& layout() const { return layout_; }

    void potential(const LozengeBatch& batch, double* values) const {
        S_.potential(batch.count, variables(batch).data(), values);
    }
    void gradient(const LozengeBatch& batch, LozengeFieldSet wanted, double* const* gradient) const {
        S_.gradient(batch.count, variables(batch).data(), wanted, gradient);
    }
    void hessian(const LozengeBatch& batch, double* const* hessian) const {
        S_.hessian(batch.count, variables(batch).data(), hessian);
    }
    void derived_field(std::size_t /*index*/, const LozengeBatch& /*batch*/, double* /*values*/) const {}
    void invariant_density(std::size_t index, const LozengeBatch& batch, double* values) const {
        densities_[index].evaluate(batch.count, variables(batch).data(), &values);
    }

private:
    FormulaEvaluator(const TypedEquation& equation, int lanes)
        : layout_(equation.layout), n_(static_cast<int>(layout_.fields.size())), S_(equation.S, n_, lanes) {
        layout_.nonlinear = S_.nonlinear_fields();
        layout_.touched_by_x = touched_by(n_, equation);
        for (int axis = 1; axis < layout_.dimensions(); ++axis) {
            layout_.touched_by_x |= touched_by(n_ + 1 + axis, equation);
        }
        layout_.touched_by_t = touched_by(n_ + 1, equation);
        for (const Formula& density : equation.densities) densities_.emplace_back(std::vector{density}, lanes);
    }

    static int lanes_for(uint32_t cpu) {
        const int allowed = (cpu & LOZENGE_CPU_AVX512) != 0 ? 8 : (cpu & LOZENGE_CPU_AVX2) != 0 ? 4 : 2;
        return std::min(allowed, lozenge::formula::available_lanes());
    }

    /// The host passes x or t only if it touches some field.
    [[nodiscard]] LozengeFieldSet touched_by(int variable, const TypedEquation& equation) const {
        const LozengeFieldSet touched = S_.touched_by(variable);
        const bool is_read = std::ranges::any_of(equation.densities,
                                                 [&](const Formula& density) { return density.depends_on(variable); });
        return touched == 0 && is_read ? 1 : touched;
    }

    [[nodiscard]] std::array<const double*, LOZENGE_MAX_FIELDS + 4> variables(const LozengeBatch& batch) const {
        std::array<const double*, LOZENGE_MAX_FIELDS + 4> arrays;
        for (int f = 0; f < n_; ++f) arrays[f] = batch.z[f];
        arrays[n_] = batch.x;
        arrays[n_ + 1] = batch.t;
        for (const int axis : {1, 2}) arrays[n_ + 1 + axis] = lozenge::sdk::coordinates_of(batch, axis);
        return arrays;
    }

    lozenge::sdk::Layout layout_;
    int n_;
    lozenge::formula::Hamiltonian S_;
    std::vector<Program> densities_;
};

}  // namespace

LOZENGE_EXPORT(FormulaEvaluator, "formula", "1.0.0",
               "u_tt - u_xx = -V'(u), or any K z_t + L z_x = grad S(z), typed in the job",
               .authors = "The Lozenge project")
