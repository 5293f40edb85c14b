#pragma once

#include <optional>

#include "schemes/diamond/stability/symbol.hpp"
#include "schemes/gauss_dispersion.hpp"

namespace lozenge {

/// A diamond collocates along its two edges, which mix x and t.
class DiamondDispersion final : public GaussDispersion {
public:
    DiamondDispersion(const Structure& structure, const Matrix& jacobian, const Spacing& spacing, bool is_simple);

    [[nodiscard]] DispersionPoint at(double wavenumber) const override;
    [[nodiscard]] bool is_singular() const override { return !symbol_; }

private:
    [[nodiscard]] Carried turned(double over_dx, std::complex<double> over_dt) const override;

    std::optional<DiamondSymbol> symbol_;
};

}  // namespace lozenge
