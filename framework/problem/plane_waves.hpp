// The PDE's dispersion relation: exp(i(ξx − ωt)) solves K z_t + L z_x = J z where p(ξ, ω) = det(−iωK + iξL − J) = 0.
#pragma once

#include <complex>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "plugins/host/model.hpp"

namespace lozenge {

using Frequencies = std::vector<std::complex<double>>;

/// The roots ω of p(ξ, ω), by increasing real part. A wave grows at the rate Im ω. There are none where p vanishes for
/// every ω, as at ξ = 0 for a model with a potential.
[[nodiscard]] Frequencies pde_frequencies(const Structure& structure, const Matrix& jacobian, double wavenumber);

/// The largest Im ω, or 0 if no wave grows by more than round-off can explain.
[[nodiscard]] double growth_rate(const Frequencies& frequencies);

}  // namespace lozenge
