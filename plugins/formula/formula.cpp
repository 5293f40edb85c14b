// An equation typed in the job: a potential, or any fields, K, L and S. Derivatives are taken symbolically.
#include <algorithm>
#include <array>
#include <lozenge/adapter.hpp>
#include <lozenge/formula.hpp>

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

    void potential(const LozengeBatch& batch, double* values) const { run(potential_, batch, &values); }
    void hessian(const LozengeBatch& batch, double* const* hessian) const { run(hessian_, batch, hessian); }
    void derived_field(std::size_t /*index*/, const LozengeBatch& /*batch*/, double* /*values*/) const {}
    void invariant_density(std::size_t index, const LozengeBatch& batch, double* values) const {
        run(densities_[index], batch, &values);
    }

    /// The nonlinear fields share one program, and so whatever their derivatives have in common.
    void gradient(const LozengeBatch& batch, LozengeFieldSet wanted, double* const* gradient) const {
        for (const Group& group : groups_) {
            if ((wanted & group.mask) == 0) continue;
            std::array<double*, LOZENGE_MAX_FIELDS> results;
            for (std::size_t k = 0; k < group.fields.size(); ++k) results[k] = gradient[group.fields[k]];
            run(group.program, batch, results.data());
        }
    }

private:
    struct Group {
        LozengeFieldSet mask;
        std::vector<int> fields;
        Program program;
    };

    FormulaEvaluator(const TypedEquation& equation, int lanes)
        : layout_(equation.layout),
          n_(static_cast<int>(layout_.fields.size())),
          potential_({equation.S}, lanes),
          hessian_({}, lanes) {
        std::vector<Formula> gradient(n_);
        std::vector<Formula> hessian(n_ * n_);
        for (int f = 0; f < n_; ++f) {
            gradient[f] = equation.S.derivative(f);
            for (int g = 0; g <= f; ++g) hessian[f * n_ + g] = hessian[g * n_ + f] = gradient[f].derivative(g);
        }
        hessian_ = Program(hessian, lanes);
        layout_.nonlinear = nonlinear_fields(gradient);
        layout_.touched_by_x = touched_by(n_, equation, gradient);
        for (int axis = 1; axis < layout_.dimensions(); ++axis) {
            layout_.touched_by_x |= touched_by(n_ + 1 + axis, equation, gradient);
        }
        layout_.touched_by_t = touched_by(n_ + 1, equation, gradient);
        add_group(layout_.nonlinear, gradient, lanes);
        for (int f = 0; f < n_; ++f) add_group(bit(f) & ~layout_.nonlinear, gradient, lanes);
        for (const Formula& density : equation.densities) densities_.emplace_back(std::vector{density}, lanes);
    }

    static LozengeFieldSet bit(int field) { return LozengeFieldSet{1} << field; }

    static int lanes_for(uint32_t cpu) {
        const int allowed = (cpu & LOZENGE_CPU_AVX512) != 0 ? 8 : (cpu & LOZENGE_CPU_AVX2) != 0 ? 4 : 2;
        return std::min(allowed, lozenge::formula::available_lanes());
    }

    /// Read from the gradient and not the Hessian, for steps count as flat: |u| has the Hessian 0, and is not linear.
    [[nodiscard]] LozengeFieldSet nonlinear_fields(const std::vector<Formula>& gradient) const {
        LozengeFieldSet nonlinear = 0;
        for (int f = 0; f < n_; ++f) {
            if (gradient[f].is_affine()) continue;
            for (int g = 0; g < n_; ++g) {
                if (!gradient[f].depends_on(g)) continue;
                const bool g_is_within_a_step = !gradient[g].depends_on(f);
                nonlinear |= bit(f) | (g_is_within_a_step ? bit(g) : 0);
            }
        }
        return nonlinear;
    }

    /// The host passes x or t only if it touches some field.
    [[nodiscard]] LozengeFieldSet touched_by(int variable, const TypedEquation& equation,
                                             const std::vector<Formula>& gradient) const {
        LozengeFieldSet touched = 0;
        for (int f = 0; f < n_; ++f) touched |= gradient[f].depends_on(variable) ? bit(f) : 0;
        bool is_read = equation.S.depends_on(variable);
        for (const Formula& density : equation.densities) is_read = is_read || density.depends_on(variable);
        return touched == 0 && is_read ? bit(0) : touched;
    }

    void add_group(LozengeFieldSet mask, const std::vector<Formula>& gradient, int lanes) {
        std::vector<int> fields;
        std::vector<Formula> formulas;
        for (int f = 0; f < n_; ++f) {
            if ((mask & bit(f)) == 0) continue;
            fields.push_back(f);
            formulas.push_back(gradient[f]);
        }
        if (mask != 0) groups_.push_back({mask, fields, Program(formulas, lanes)});
    }

    void run(const Program& program, const LozengeBatch& batch, double* const* results) const {
        std::array<const double*, LOZENGE_MAX_FIELDS + 4> variables;
        for (int f = 0; f < n_; ++f) variables[f] = batch.z[f];
        variables[n_] = batch.x;
        variables[n_ + 1] = batch.t;
        for (const int axis : {1, 2}) variables[n_ + 1 + axis] = lozenge::sdk::coordinates_of(batch, axis);
        program.evaluate(batch.count, variables.data(), results);
    }

    lozenge::sdk::Layout layout_;
    int n_;
    Program potential_;
    Program hessian_;
    std::vector<Group> groups_;
    std::vector<Program> densities_;
};

}  // namespace

LOZENGE_EXPORT(FormulaEvaluator, "formula", "1.0.0",
               "u_tt - u_xx = -V'(u), or any K z_t + L z_x = grad S(z), typed in the job",
               .authors = "The Lozenge project")
