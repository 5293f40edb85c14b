// The S of K z_t + L z_x = ∇S(z) as a formula, compiled with its gradient and its Hessian. Link to `Lozenge::formula`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <lozenge/formula.hpp>
#include <vector>

namespace lozenge::formula {

/// The first variables are the fields. Sets of fields, and the arrays of results, are as in abi.h.
class Hamiltonian {
public:
    /// For at most 64 fields.
    Hamiltonian(const Formula& S, int fields, int lanes = available_lanes());

    [[nodiscard]] std::uint64_t nonlinear_fields() const { return nonlinear_; }
    /// The fields that a later variable touches. If S reads it at all there is one, so that a host passes it.
    [[nodiscard]] std::uint64_t touched_by(int variable) const;

    void potential(std::size_t count, const double* const* variables, double* values) const;
    void gradient(std::size_t count, const double* const* variables, std::uint64_t wanted,
                  double* const* gradient) const;
    void hessian(std::size_t count, const double* const* variables, double* const* hessian) const;

private:
    struct Group {
        std::uint64_t mask;
        std::vector<int> fields;
        Program program;
    };

    void add_group(std::uint64_t mask, int lanes);

    Formula S_;
    std::vector<Formula> gradient_;
    std::uint64_t nonlinear_ = 0;
    Program potential_;
    Program hessian_;
    std::vector<Group> groups_;
};

}  // namespace lozenge::formula
