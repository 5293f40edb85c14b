// The equations of one diamond, or one triangle of the start, in the form shared by every solver.
#pragma once

#include <functional>
#include <vector>

#include "numerics/sparse_solve.hpp"
#include "plugins/host/model.hpp"

namespace lozenge {

/// Where a reflection sends one entry of a vector.
struct Image {
    int index = 0;
    int sign = 1;

    bool operator==(const Image&) const = default;
};
using Reflection = std::vector<Image>;

/// Weights that interpolate one solved system at one point.
struct Stencil {
    std::vector<double> plain;    ///< Of the stages, for fields that the inputs do not carry.
    std::vector<double> carried;  ///< Of the stages, for those that they do, together with ...
    std::vector<double> inputs;   ///< ... these of the input nodes.
};

/// A Z = E · inputs + F(Z), and then outputs = G · inputs + D Z.
/// Z holds field f at stage p in entry `f * points + p`. The inputs are `input_width` numbers at each of some nodes.
struct LocalSystem {
    int fields = 0;
    std::vector<double> x_offsets;  ///< Of each stage, from the middle of its base.
    std::vector<double> t_offsets;
    SparseEntries A;
    PreciseMatrix E, G, D;
    double fastest_growth = 0;  ///< The fastest exponential growth in time that the stages can follow.
    Matrix guess;               ///< A constant state near the inputs is guess · inputs.

    int input_width = 0;
    FieldSet carried_fields = 0;  ///< Those whose values can be read from every input node.
    std::vector<Matrix> readers;  ///< Per input node, from its numbers to those fields.
    std::function<Stencil(double x_offset, double t_offset)> stencil;
    Stencil corner_stencil;  ///< Reads the lowest corner, where the inputs carry it.

    /// Empty, or the action of x ↦ −x on the inputs, stages and outputs, which leaves the linear part unchanged.
    Reflection mirrored_inputs, mirrored_stages, mirrored_outputs;

    [[nodiscard]] int points() const { return static_cast<int>(x_offsets.size()); }
    [[nodiscard]] int unknowns() const { return fields * points(); }
    [[nodiscard]] int inputs() const { return static_cast<int>(E.cols()); }
    [[nodiscard]] int outputs() const { return static_cast<int>(G.rows()); }

    /// Adds `weight · block(f, g)` to the entries of A that tie the equations at stage `row` to stage `column`.
    void couple(int row, int column, long double weight, const SparseEntries& block);
    /// A less the given Jacobian of F at every stage.
    [[nodiscard]] SparseEntries linearised_entries(const Matrix& jacobian) const;
    [[nodiscard]] PreciseMatrix linearised(const Matrix& jacobian) const;
};

/// The stages and inputs of one solved system. Consecutive entries lie `stride` apart. Where several systems
/// were solved together, each entry of the next one comes directly after that of this one.
struct LocalSolution {
    const double* stages = nullptr;
    const double* inputs = nullptr;
    int stride = 1;
};

}  // namespace lozenge
