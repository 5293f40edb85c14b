// Integrals over the mesh at one time: energy, momentum, the model's invariants and errors.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "problem/cell_rule.hpp"
#include "schemes/skew_integral.hpp"

namespace lozenge {

struct Quantity {
    enum class Kind { energy, momentum, invariant, error };
    Kind kind = Kind::invariant;
    std::string name;  ///< For an error, that of the field.
    int index = -1;    ///< Of the model's density, or of the field for an error; -1 for a general expression.
};

/// Sums are taken over fixed blocks of cells and then added in order, so that they do not depend on who took which.
inline constexpr std::int64_t cells_per_sum = 64;

class Meter {
public:
    /// `problem` must outlive this object.
    Meter(const Problem& problem, int stages);

    /// The energy, the momentum, the model's other invariants, then the L2 error of each field with an exact solution.
    [[nodiscard]] const std::vector<Quantity>& quantities() const { return quantities_; }
    /// One value for each quantity, from every field at the Gauss nodes.
    [[nodiscard]] std::vector<double> measure(double t, const FieldValues& nodes, int threads = 1) const;

    // `measure` in two parts, for a mesh that is shared among processes.

    /// The sums of each block of a strip, which begins where a block does. Unless the strip ends the mesh, `nodes` goes
    /// on into the next cell.
    [[nodiscard]] std::vector<double> block_sums(Strip strip, double t, const FieldValues& nodes, int threads) const;
    /// From the sums of every block. Of `nodes` only the first and last cells count, as those of the mesh.
    [[nodiscard]] std::vector<double> totals(const std::vector<double>& sums, double t, const FieldValues& nodes) const;

private:
    void sum_block(Strip strip, std::int64_t block, double t, const FieldValues& nodes, double* sums) const;
    [[nodiscard]] double integral(const std::vector<double>& density, std::int64_t first_cell) const;

    const Problem& problem_;
    CellRule rule_;
    SkewIntegral with_K_;
    SkewIntegral with_L_;
    std::vector<Quantity> quantities_;
};

}  // namespace lozenge
