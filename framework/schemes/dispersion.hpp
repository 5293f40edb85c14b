// The dispersion relations of the schemes.
//
// Gauss collocation along a line turns the phase s that a wave gains over one cell into φ(s), the argument of the
// Padé approximant of exp(is): 2 atan(s/2) for one stage. A scheme does that in each of two directions. So it carries
// the PDE's wave (ξ, ω) as a wave that gains the phases (x, y) over Δx and Δt, and for one stage of the diamond scheme
// (x, y) ↦ (ξ, ω) is the paper's map h.
#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "problem/plane_waves.hpp"
#include "schemes/diamond/stability/symbol.hpp"

namespace lozenge {

struct PlaneWave {
    double wavenumber = 0;
    double frequency = 0;
};
struct Phases {
    double x = 0;
    double y = 0;
};

/// It takes the open square (−π, π)² to the region |ξ²Δx² − ω²Δt²| < 16. A wave that leaves it through the top or the
/// bottom is unstable.
[[nodiscard]] PlaneWave map_h(Phases phases, double dx, double dt);
[[nodiscard]] Phases inverse_of_h(PlaneWave wave, double dx, double dt);

struct Branch {
    std::complex<double> pde;
    std::complex<double> scheme;  ///< NaN if the scheme has no such wave.
};

struct DispersionPoint {
    double wavenumber = 0;
    std::vector<Branch> branches;  ///< One for each of the PDE's roots, in their order.
    double spectral_radius = 0;    ///< Over all the diamond scheme's modes, parasitic ones too. Otherwise NaN.
};

class Dispersion {
public:
    enum class Cells { diamonds, boxes };

    /// The structure must outlive this object.
    Dispersion(const Structure& structure, Matrix jacobian, const DiamondMesh& mesh, Cells cells);

    /// If so, the frequencies come from the map alone, and belong to a scheme that cannot be stepped.
    [[nodiscard]] bool is_singular() const { return cells_ == Cells::diamonds && !symbol_; }
    [[nodiscard]] DispersionPoint at(double wavenumber) const;

private:
    struct Carried {
        double x = 0;
        std::complex<double> y;
        bool reached = false;  ///< Whether x is the phase that was asked for.
    };
    [[nodiscard]] std::complex<double> gauss_phase(std::complex<double> phase) const;
    [[nodiscard]] Carried carry(double wavenumber, std::size_t branch) const;
    [[nodiscard]] Carried follow(double wavenumber, std::size_t branch) const;

    const Structure* structure_;
    Matrix jacobian_;
    DiamondMesh mesh_;
    Cells cells_;
    std::vector<std::complex<double>> poles_;  ///< Of the Padé approximant: the eigenvalues of A⁻¹.
    std::optional<DiamondSymbol> symbol_;
};

}  // namespace lozenge
