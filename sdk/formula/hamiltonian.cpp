#include <array>
#include <lozenge/hamiltonian.hpp>

namespace lozenge::formula {
namespace {

std::uint64_t bit(int field) { return std::uint64_t{1} << field; }

/// Read from the gradient and not the Hessian, for steps count as flat: |u| has the Hessian 0, and is not linear.
std::uint64_t nonlinear_in(const std::vector<Formula>& gradient) {
    const auto n = static_cast<int>(gradient.size());
    std::uint64_t nonlinear = 0;
    for (int f = 0; f < n; ++f) {
        if (gradient[f].is_affine()) continue;
        for (int g = 0; g < n; ++g) {
            if (!gradient[f].depends_on(g)) continue;
            const bool g_is_within_a_step = !gradient[g].depends_on(f);
            nonlinear |= bit(f) | (g_is_within_a_step ? bit(g) : 0);
        }
    }
    return nonlinear;
}

}  // namespace

// The nonlinear fields share one program, and so whatever their derivatives have in common.
Hamiltonian::Hamiltonian(const Formula& S, int fields, int lanes)
    : S_(S), gradient_(fields), potential_({S}, lanes), hessian_({}, lanes) {
    std::vector<Formula> hessian(gradient_.size() * gradient_.size());
    for (int f = 0; f < fields; ++f) {
        gradient_[f] = S.derivative(f);
        for (int g = 0; g <= f; ++g) hessian[f * fields + g] = hessian[g * fields + f] = gradient_[f].derivative(g);
    }
    hessian_ = Program(hessian, lanes);
    nonlinear_ = nonlinear_in(gradient_);
    add_group(nonlinear_, lanes);
    for (int f = 0; f < fields; ++f) add_group(bit(f) & ~nonlinear_, lanes);
}

void Hamiltonian::add_group(std::uint64_t mask, int lanes) {
    std::vector<int> fields;
    std::vector<Formula> formulas;
    for (int f = 0; f < std::ssize(gradient_); ++f) {
        if ((mask & bit(f)) == 0) continue;
        fields.push_back(f);
        formulas.push_back(gradient_[f]);
    }
    if (mask != 0) groups_.push_back({mask, fields, Program(formulas, lanes)});
}

std::uint64_t Hamiltonian::touched_by(int variable) const {
    std::uint64_t touched = 0;
    for (int f = 0; f < std::ssize(gradient_); ++f) touched |= gradient_[f].depends_on(variable) ? bit(f) : 0;
    return touched == 0 && S_.depends_on(variable) ? bit(0) : touched;
}

void Hamiltonian::potential(std::size_t count, const double* const* variables, double* values) const {
    potential_.evaluate(count, variables, &values);
}

void Hamiltonian::gradient(std::size_t count, const double* const* variables, std::uint64_t wanted,
                           double* const* gradient) const {
    for (const Group& group : groups_) {
        if ((wanted & group.mask) == 0) continue;
        std::array<double*, 64> results;
        for (std::size_t k = 0; k < group.fields.size(); ++k) results[k] = gradient[group.fields[k]];
        group.program.evaluate(count, variables, results.data());
    }
}

void Hamiltonian::hessian(std::size_t count, const double* const* variables, double* const* hessian) const {
    hessian_.evaluate(count, variables, hessian);
}

}  // namespace lozenge::formula
