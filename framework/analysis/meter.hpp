// Integrals over the domain at one time: energy, momentum, the model's invariants and errors.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "schemes/grid.hpp"

namespace lozenge {

struct Quantity {
    enum class Kind { energy, momentum, invariant, integral, error };
    Kind kind = Kind::invariant;
    std::string name;         ///< For an error, that of the field.
    int index = -1;           ///< Of the model's density, or of the field for an error; -1 for a general expression.
    int axis = 0;             ///< Of a momentum.
    int imaginary_part = -1;  ///< For the error of a complex field, whose real part is `index`.
};

/// The energy, the momentum along each axis, the model's other invariants, its integrals, and then the L2 error of
/// each field with an exact solution.
[[nodiscard]] std::vector<Quantity> measured_quantities(const Problem& problem);

class Meter {
public:
    /// The arguments must outlive this object.
    Meter(const Problem& problem, const Grid& grid)
        : problem_(problem), grid_(grid), quantities_(measured_quantities(problem)) {}

    [[nodiscard]] const std::vector<Quantity>& quantities() const { return quantities_; }
    /// For each block of the grid's strip, a sum for each quantity. Every process must call it, with its own nodes.
    [[nodiscard]] std::vector<double> block_sums(double t, const FieldValues& nodes, int threads = 1) const;
    /// One value for each quantity, from the sums of all the blocks in their order.
    [[nodiscard]] std::vector<double> totals(const std::vector<double>& sums) const;

private:
    void add_piece(PointRange range, double t, const FieldValues& nodes, double* sums) const;

    const Problem& problem_;
    const Grid& grid_;
    std::vector<Quantity> quantities_;
};

}  // namespace lozenge
