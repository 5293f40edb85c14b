// The frequencies at which a scheme carries the PDE's waves.
#pragma once

#include <complex>
#include <string>
#include <vector>

namespace lozenge {

struct Spacing {
    double dx = 0;
    double dt = 0;
    int stages = 1;
    std::string stepper;
};

struct Branch {
    std::complex<double> pde;
    std::complex<double> scheme;  ///< NaN if the scheme has no such wave.
};

struct DispersionPoint {
    double wavenumber = 0;
    std::vector<Branch> branches;  ///< One for each of the PDE's roots, in their order.
    double spectral_radius = 0;    ///< Of half a step, over all the modes if there are parasitic ones. Otherwise NaN.
};

class Dispersion {
public:
    virtual ~Dispersion() = default;

    [[nodiscard]] virtual DispersionPoint at(double wavenumber) const = 0;
    /// If so, the frequencies belong to a scheme that cannot be stepped.
    [[nodiscard]] virtual bool is_singular() const { return false; }
};

}  // namespace lozenge
