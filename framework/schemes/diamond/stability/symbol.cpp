#include "schemes/diamond/stability/symbol.hpp"

#include "numerics/eigenvalues.hpp"
#include "schemes/diamond/simple_diamond.hpp"

namespace lozenge {

std::optional<DiamondSymbol> DiamondSymbol::of(const Structure& structure, const Matrix& jacobian,
                                               const DiamondMesh& mesh) {
    const LocalSystem system =
        mesh.simple ? simple_diamond_system(simple_diamond_shape(structure, mesh.dx, mesh.dt))
                    : diamond_system(DiamondShape(structure, mesh.dx, {.stages = mesh.stages, .step = mesh.dt},
                                                  DiamondShape::Edges::reduced));
    const std::optional<PreciseMatrix> stages = solve_sparse(system.linearised_entries(jacobian), system.E);
    if (!stages) return std::nullopt;
    DiamondSymbol symbol;
    symbol.edge_map_ = (system.G + product(system.D, *stages)).cast<double>();
    return symbol;
}

// A diamond's `left` is the `right` of the one half a cell to its left, and its `bottom` is the `top` of the one half a
// cell to its right.
std::vector<std::complex<double>> DiamondSymbol::multipliers(double phase) const {
    const int edge = size() / 2;
    ComplexMatrix symbol(size(), size());
    symbol.topRows(edge) = std::polar(1.0, -phase / 2) * edge_map_.bottomRows(edge);
    symbol.bottomRows(edge) = std::polar(1.0, phase / 2) * edge_map_.topRows(edge);
    return eigenvalues(symbol);
}

double DiamondSymbol::spectral_radius(double phase) const { return largest_magnitude(multipliers(phase)); }

}  // namespace lozenge
