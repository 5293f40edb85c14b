// A smooth Gaussian random field n with mean 0 and ⟨n(x) n(x + r)⟩ = exp(−r²/2ℓ²), in one to three dimensions.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace lozenge {

/// It is white noise on a lattice, smoothed with a Gaussian:
///
///     n(x) = C Σ_j g_j exp(−|x − x_j|²/ℓ²).
///
/// Each normal deviate g_j is a hash of the seed and of j, so the field is the same however it is sampled. Along a
/// periodic axis the lattice repeats, and the correlation is the sum over the images, scaled to the variance 1.
class Noise {
public:
    struct Axis {
        double left;
        double right;
        bool is_periodic;
    };

    /// The field goes on beyond the ends of an axis. Refuses a length so short that its lattice would not fit in
    /// memory.
    Noise(std::int64_t seed, double length, const std::vector<Axis>& axes);

    /// The derivative of these orders along x, y and z. The array of an axis that the field lacks is not read.
    void evaluate(std::size_t count, const std::array<const double*, 3>& positions, const std::array<int, 3>& orders,
                  double* values) const;

private:
    /// Site j along an axis lies at origin + j · spacing.
    struct Lattice {
        double origin = 0;
        double spacing = 0;       ///< 0 if the field does not vary along the axis.
        std::int64_t period = 0;  ///< In sites, or 0.
        std::int64_t first = 0;   ///< Of the sites that are stored.
        std::int64_t stored = 1;
        double scale = 1;  ///< This axis's factor of C.
    };
    struct Sites {
        std::vector<std::int64_t> indices;
        std::vector<double> weights;
        bool are_stored = true;
    };

    [[nodiscard]] Lattice lattice_along(const Axis& axis) const;
    [[nodiscard]] double deviate(std::int64_t i, std::int64_t j, std::int64_t k) const;
    void find_sites(int axis, const double* position, int order, Sites& sites) const;
    [[nodiscard]] double sum_across(std::int64_t i, const Sites& along_y, const Sites& along_z) const;

    std::int64_t seed_;
    double length_;
    std::array<Lattice, 3> lattices_{};
    std::vector<double> deviates_;  ///< Those in and near the domain. y varies fastest, and x slowest.
};

}  // namespace lozenge
