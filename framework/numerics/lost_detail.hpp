// The detail that a cell loses. With r stages it holds a polynomial of degree r, so the Legendre coefficients of
// higher degree measure what is lost.
#pragma once

#include <array>
#include <span>
#include <vector>

namespace lozenge {

/// The share of a field's range beyond which a loss is plain. Those who take few stages expect few digits.
[[nodiscard]] constexpr double plain_loss(int stages) { return 0.06 / stages; }

/// For a function that can be sampled anywhere.
class DetailGauge {
public:
    explicit DetailGauge(int stages);

    /// Where to sample, as fractions of the cell: its r + 3 Gauss nodes.
    [[nodiscard]] const std::vector<double>& nodes() const { return nodes_; }
    /// The larger of the coefficients of degrees r + 1 and r + 2.
    [[nodiscard]] double in_cell(const double* samples) const;
    /// The polynomial through the samples, at the cell's left end (0) or its right end (1).
    [[nodiscard]] double at_end(int end, const double* samples) const;

private:
    std::vector<double> nodes_;
    std::array<std::vector<double>, 2> legendre_;
    std::array<std::vector<double>, 2> at_ends_;
};

/// For a solution that is known only at its nodes. The weights take its values at r + 2 positions, in units of a
/// cell's width, to the coefficient of degree r + 1 of the polynomial through them.
[[nodiscard]] std::vector<double> detail_weights(std::span<const double> positions);

}  // namespace lozenge
