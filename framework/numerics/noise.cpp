#include "numerics/noise.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "base/error.hpp"

namespace lozenge {
namespace {

/// With the spacing h the variance ripples by 2 exp(−π²ℓ²/2h²) along each axis, which is then 3e-5.
constexpr double sites_per_length = 1.5;
/// In lengths ℓ. The Gaussian has fallen to 2e-16 there.
constexpr double gaussian_reach = 6;
constexpr double most_sites = 1 << 26;
/// Beyond this a double no longer counts sites exactly.
constexpr double farthest_site = 1e15;

/// One step of the generator SplitMix64, in which each bit of the state flips about half of the result's.
std::uint64_t mixed(std::uint64_t state) {
    state += 0x9E37'79B9'7F4A'7C15U;
    state = (state ^ (state >> 30U)) * 0xBF58'476D'1CE4'E5B9U;
    state = (state ^ (state >> 27U)) * 0x94D0'49BB'1331'11EBU;
    return state ^ (state >> 31U);
}

/// In (0, 1].
double uniform_from(std::uint64_t bits) { return static_cast<double>((bits >> 11U) + 1) * 0x1p-53; }

/// The n-th derivative of exp(−s²) is this polynomial, (−1)ⁿ H_n(s), times exp(−s²).
double gaussian_factor(int order, double s) {
    double before = 0, value = 1;
    for (int n = 0; n < order; ++n) before = std::exchange(value, -2 * (s * value + n * before));
    return value;
}

}  // namespace

Noise::Noise(std::int64_t seed, double length, const std::vector<Axis>& axes) : seed_(seed), length_(length) {
    double sites = 1;
    for (const Axis& axis : axes) {
        sites *= std::max(1.0, sites_per_length * (axis.right - axis.left) / length);
        if (sites > most_sites || sites_per_length * std::max(-axis.left, axis.right) / length > farthest_site / 2) {
            refuse("the length {:g} of noise is too short for this domain", length);
        }
    }
    for (std::size_t axis = 0; axis < axes.size(); ++axis) lattices_[axis] = lattice_along(axes[axis]);
    const auto& [x, y, z] = lattices_;
    deviates_.reserve(x.stored * y.stored * z.stored);
    for (std::int64_t i = 0; i < x.stored; ++i) {
        for (std::int64_t k = 0; k < z.stored; ++k) {
            for (std::int64_t j = 0; j < y.stored; ++j)
                deviates_.push_back(deviate(x.first + i, y.first + j, z.first + k));
        }
    }
}

// Along a line, Σ_j exp(−2 (x − x_j)²/ℓ²) = (ℓ/h) √(π/2). On a ring of length L the images add to that.
Noise::Lattice Noise::lattice_along(const Axis& axis) const {
    Lattice lattice{.spacing = length_ / sites_per_length};
    double images = 1;
    if (axis.is_periodic) {
        const double ring = axis.right - axis.left;
        if (length_ > 2 * ring) return {};  // Its longest wave has the amplitude exp(−π²ℓ²/L²), below 1e-17.
        // The allowance keeps round-off from deciding the count where the ratio is whole.
        lattice.period = lattice.stored = static_cast<std::int64_t>(std::ceil(ring / lattice.spacing * (1 - 1e-12)));
        lattice.origin = axis.left;
        lattice.spacing = ring / static_cast<double>(lattice.period);
        for (int m = 1; m * ring < 2 * gaussian_reach * length_; ++m) {
            images += 2 * std::exp(-std::pow(m * ring / length_, 2) / 2);
        }
    } else {
        const double reach = gaussian_reach * length_;
        lattice.first = static_cast<std::int64_t>(std::floor((axis.left - reach) / lattice.spacing));
        lattice.stored =
            static_cast<std::int64_t>(std::ceil((axis.right + reach) / lattice.spacing)) - lattice.first + 1;
    }
    lattice.scale = 1 / std::sqrt(images * length_ / lattice.spacing * std::sqrt(std::numbers::pi / 2));
    return lattice;
}

// The Box–Muller transform.
double Noise::deviate(std::int64_t i, std::int64_t j, std::int64_t k) const {
    std::uint64_t state = 0;
    for (const std::int64_t word : {seed_, i, j, k}) state = mixed(state ^ static_cast<std::uint64_t>(word));
    return std::sqrt(-2 * std::log(uniform_from(state))) * std::cos(2 * std::numbers::pi * uniform_from(mixed(state)));
}

void Noise::find_sites(int axis, const double* position, int order, Sites& sites) const {
    const Lattice& lattice = lattices_[axis];
    const double place = lattice.spacing == 0 ? 0 : (*position - lattice.origin) / lattice.spacing;
    sites.are_stored = true;
    if (lattice.spacing == 0 || !(std::abs(place) < farthest_site)) {
        sites.indices.assign(1, lattice.first);
        sites.weights.assign(1, lattice.spacing != 0 ? NAN : static_cast<double>(order == 0));
        return;
    }
    const double step = lattice.spacing / length_;
    const auto first = static_cast<std::int64_t>(std::ceil(place - gaussian_reach / step));
    const auto last = static_cast<std::int64_t>(std::floor(place + gaussian_reach / step));
    sites.are_stored = lattice.period > 0 || (first >= lattice.first && last < lattice.first + lattice.stored);
    sites.indices.resize(last - first + 1);
    sites.weights.resize(last - first + 1);
    // From site to site s falls by `step`, so the ratio of the Gaussians falls by a constant factor.
    double s = (place - static_cast<double>(first)) * step;
    double gaussian = lattice.scale * std::pow(length_, -order) * std::exp(-s * s),
           ratio = std::exp(step * (2 * s - step));
    const double fall = std::exp(-2 * step * step);
    std::int64_t index = lattice.period > 0 ? (first % lattice.period + lattice.period) % lattice.period : first;
    for (std::size_t k = 0; k < sites.indices.size(); ++k) {
        sites.indices[k] = index;
        sites.weights[k] = gaussian * gaussian_factor(order, s);
        gaussian *= ratio;
        ratio *= fall;
        s -= step;
        if (++index == lattice.period) index = 0;
    }
}

double Noise::sum_across(std::int64_t i, const Sites& along_y, const Sites& along_z) const {
    const auto &x = lattices_[0], &y = lattices_[1], &z = lattices_[2];
    const auto sum = [&](auto deviate_at) {
        double total = 0;
        for (std::size_t k = 0; k < along_z.indices.size(); ++k) {
            double row = 0;
            for (std::size_t j = 0; j < along_y.indices.size(); ++j) {
                row += along_y.weights[j] * deviate_at(along_y.indices[j], along_z.indices[k]);
            }
            total += along_z.weights[k] * row;
        }
        return total;
    };
    if (!along_y.are_stored || !along_z.are_stored || i < x.first || i >= x.first + x.stored) {
        return sum([&](std::int64_t j, std::int64_t k) { return deviate(i, j, k); });
    }
    const double* const plane = deviates_.data() + (i - x.first) * z.stored * y.stored;
    return sum([&](std::int64_t j, std::int64_t k) { return plane[(k - z.first) * y.stored + j - y.first]; });
}

// The Gaussian is a product over the axes. So the points of a row along x share the sums over y and z.
void Noise::evaluate(std::size_t count, const std::array<const double*, 3>& positions, const std::array<int, 3>& orders,
                     double* values) const {
    struct Known {
        std::size_t row = 0;
        std::int64_t site = 0;
        double sum = 0;
    };
    std::array<Known, 512> known{};
    std::array<Sites, 3> sites;
    std::size_t row = 0;
    for (std::size_t p = 0; p < count; ++p) {
        for (int axis = 0; axis < 3; ++axis) {
            if (p > 0 && (lattices_[axis].spacing == 0 || positions[axis][p] == positions[axis][p - 1])) continue;
            find_sites(axis, positions[axis] + p, orders[axis], sites[axis]);
            if (axis > 0) ++row;
        }
        double value = 0;
        for (std::size_t k = 0; k < sites[0].indices.size(); ++k) {
            const std::int64_t site = sites[0].indices[k];
            Known& entry = known[static_cast<std::size_t>(site) % known.size()];
            if (entry.row != row || entry.site != site) entry = {row, site, sum_across(site, sites[1], sites[2])};
            value += sites[0].weights[k] * entry.sum;
        }
        values[p] = value;
    }
}

}  // namespace lozenge
