#include "schemes/fourier/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace lozenge::fourier {
namespace {

/// |K (a − b)|² for each mode of a panel, with each row of K in units of its largest typical term. `b` may be null.
std::vector<double> squares_in(const Equations& equations, std::int64_t panel, const Modes& a, const Modes* b) {
    const Kernel& kernel = equations.transform.kernel();
    const Matrix& K = equations.reduction.K();
    const Vector& sizes = equations.sizes;
    const std::int64_t count = equations.transform.modes_per_panel(), first = panel * count;
    std::vector<double> squares(count), row(2 * count);
    for (int f = 0; f < equations.reduction.evolving(); ++f) {
        std::fill(row.begin(), row.end(), 0);
        for (int g = 0; g < equations.reduction.evolving(); ++g) {
            if (K(f, g) == 0) continue;
            const double weight = K(f, g) / K.row(f).cwiseAbs().cwiseProduct(sizes.transpose()).maxCoeff();
            kernel.add(2 * count, weight, parts_of(&a[g][first]), row.data());
            if (b != nullptr) kernel.add(2 * count, -weight, parts_of(&(*b)[g][first]), row.data());
        }
        for (std::int64_t m = 0; m < count; ++m)
            squares[m] += row[2 * m] * row[2 * m] + row[2 * m + 1] * row[2 * m + 1];
    }
    return squares;
}

}  // namespace

Spectrum spectrum_of(const Equations& equations, const Modes& z, const FastModes& fast) {
    enum Sum : std::size_t { of_all, of_sharpness, of_fast, of_tails, sums_count = of_tails + max_axes };
    constexpr double tail_begins = 7.0 / 8, weight_of_mean = 1e-4;
    Transform& transform = equations.transform;
    WaveVector per_nyquist{};
    for (int axis = 0; axis < transform.basis().dimensions(); ++axis)
        per_nyquist[axis] = 1 / transform.basis().axes[axis].nyquist_wavenumber();
    WaveVector tail_from{HUGE_VAL, HUGE_VAL, HUGE_VAL};  // The top mode is in the tail, however few there are.
    for (int axis = 0; axis < transform.basis().dimensions(); ++axis) {
        const AxisWaves& waves = transform.basis().axes[axis];
        if (waves.modes() > 2)
            tail_from[axis] = std::min(tail_begins / per_nyquist[axis], waves.wavenumber(waves.modes() - 1));
    }

    std::vector<double> by_panel(transform.panels() * sums_count);
    transform.in_parallel(transform.panels(), [&](std::int64_t panel, int) {
        const std::vector<double> squares = squares_in(equations, panel, z, nullptr);
        const std::int64_t first = panel * transform.modes_per_panel();
        const std::int32_t* const classes = equations.classes.of_modes(first);
        std::array<double, sums_count> sums{};
        transform.for_each_mode(panel, [&](std::int64_t mode, const WaveVector& k) {
            const double square = squares[mode - first];
            double height = 0;
            for (int axis = 0; axis < max_axes; ++axis) {
                height += k[axis] * per_nyquist[axis] * k[axis] * per_nyquist[axis];
                sums[of_tails + axis] += std::abs(k[axis]) >= tail_from[axis] ? square : 0;
            }
            sums[of_all] += height > 0 ? square : weight_of_mean * square;
            sums[of_sharpness] += height * height * square;
            sums[of_fast] += fast.has(classes[mode - first]) ? square : 0;
        });
        std::copy(sums.begin(), sums.end(), &by_panel[panel * sums_count]);
    });
    const std::vector<double> totals = transform.sharing().totals(std::move(by_panel), sums_count);
    const auto share = [&](std::size_t sum) {
        return std::sqrt(totals[sum]) / std::max(std::sqrt(totals[of_all]), least_size);
    };
    return {std::sqrt(totals[of_all]),
            {share(of_tails), share(of_tails + 1), share(of_tails + 2)},
            share(of_sharpness),
            share(of_fast)};
}

double size_of_ramp(const Equations& equations) {
    const Ramp& ramp = equations.linear.ramp;
    double size = 0;
    for (int place = 0; place < equations.reduction.evolving(); ++place) {
        const int f = equations.reduction.carried()[place];
        const double part = std::abs(ramp.offset[f]) + ramp.slopes.row(f).lpNorm<1>() * equations.problem.scales.length;
        size = std::max(size, part / equations.sizes[place]);
    }
    return size;
}

double repeated_difference(const Equations& equations, const Modes& a, const Modes& b, double repeats,
                           const FastModes* only) {
    Transform& transform = equations.transform;
    std::vector<double> by_panel(transform.panels());
    transform.in_parallel(transform.panels(), [&](std::int64_t panel, int) {
        const std::vector<double> sizes = squares_in(equations, panel, a, nullptr),
                                  differences = squares_in(equations, panel, a, &b);
        const std::int32_t* const classes = equations.classes.of_modes(panel * transform.modes_per_panel());
        for (std::size_t m = 0; m < sizes.size(); ++m) {
            if (only != nullptr && !only->has(classes[m])) continue;
            by_panel[panel] += differences[m] + std::min((repeats * repeats - 1) * differences[m], 4 * sizes[m]);
        }
    });
    return std::sqrt(transform.sharing().totals(std::move(by_panel), 1)[0]);
}

}  // namespace lozenge::fourier
