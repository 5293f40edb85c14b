// Gauss collocation along a line turns the phase s that a wave gains over one cell into φ(s), the argument of the
// Padé approximant of exp(is): 2 atan(s/2) for one stage. Diamonds and boxes each do that in two directions. So they
// carry the PDE's wave (ξ, ω) as a wave that gains some phases (x, y) over Δx and Δt.
#pragma once

#include "problem/plane_waves.hpp"
#include "schemes/dispersion.hpp"

namespace lozenge {

class GaussDispersion : public Dispersion {
public:
    /// The structure must outlive this object.
    GaussDispersion(const Structure& structure, Matrix jacobian, const Spacing& spacing);

    [[nodiscard]] DispersionPoint at(double wavenumber) const override;

protected:
    struct Carried {
        double x = 0;
        std::complex<double> y;
        bool reached = false;  ///< Whether x is the phase that was asked for.
    };

    /// φ.
    [[nodiscard]] std::complex<double> gauss_phase(std::complex<double> phase) const;
    /// Goes out along a branch of the PDE to the wave that the scheme carries with this wavenumber, or else to the one
    /// that comes nearest.
    [[nodiscard]] Carried follow(double wavenumber, std::size_t branch) const;
    [[nodiscard]] const Spacing& spacing() const { return spacing_; }

private:
    /// From the PDE's phases ξΔx and ωΔt to the scheme's.
    [[nodiscard]] virtual Carried turned(double over_dx, std::complex<double> over_dt) const = 0;
    [[nodiscard]] Carried carry(double wavenumber, std::size_t branch) const;

    const Structure* structure_;
    Matrix jacobian_;
    Spacing spacing_;
    std::vector<std::complex<double>> poles_;  ///< Of the Padé approximant: the eigenvalues of A⁻¹.
};

}  // namespace lozenge
