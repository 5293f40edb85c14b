// What one row of diamonds does to a Fourier mode, for the PDE linearised about a frozen state.
#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "plugins/host/model.hpp"

namespace lozenge {

struct DiamondMesh {
    double dx = 0;
    double dt = 0;
    int stages = 1;
    bool simple = false;  ///< The simple diamond scheme, whatever `stages` says.
};

class DiamondSymbol {
public:
    /// Nothing if the equations of a diamond are singular.
    [[nodiscard]] static std::optional<DiamondSymbol> of(const Structure& structure, const Matrix& jacobian,
                                                         const DiamondMesh& mesh);

    [[nodiscard]] int size() const { return static_cast<int>(edge_map_.rows()); }
    /// The factors exp(−iΩΔt/2) by which the modes with ξΔx = `phase` are multiplied in half a step.
    [[nodiscard]] std::vector<std::complex<double>> multipliers(double phase) const;
    [[nodiscard]] double spectral_radius(double phase) const;

private:
    Matrix edge_map_;  ///< From `left` and `bottom` to `top` and `right`.
};

}  // namespace lozenge
