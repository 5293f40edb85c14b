#include "schemes/series.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "schemes/fourier/fourier_grid.hpp"
#include "schemes/fourier/fourier_scheme.hpp"
#include "schemes/fourier/interpolation.hpp"

namespace lozenge::fourier {
namespace {

/// modes = (i^quarter_turns · factors) · from, which may be the same array.
void multiply_modes(std::int64_t count, int quarter_turns, const double* factors, const Complex* from, Complex* modes) {
    const double sign = (quarter_turns & 2) != 0 ? -1 : 1;
    if ((quarter_turns & 1) == 0) {
        for (std::int64_t m = 0; m < count; ++m) modes[m] = sign * factors[m] * from[m];
    } else {
        for (std::int64_t m = 0; m < count; ++m)
            modes[m] = sign * factors[m] * Complex(-from[m].imag(), from[m].real());
    }
}

class FourierSeries final : public Series {
public:
    FourierSeries(const Problem& problem, const Discretisation& settings)
        : transform_(basis_of(problem), nullptr, fourier_threads(problem, settings.threads), settings.instructions),
          grid_(transform_.basis().axes, nullptr, &transform_),
          ramp_(ramp_of(problem, transform_.basis())) {}

    [[nodiscard]] const Grid& grid() const override { return grid_; }
    [[nodiscard]] int threads() const override { return transform_.threads(); }
    [[nodiscard]] bool is_pinned(int field) const override { return transform_.basis().is_pinned(field); }

    [[nodiscard]] std::vector<double> ramp(int field, const Orders& orders,
                                           std::span<const double> positions) const override {
        const std::vector<AxisWaves>& axes = transform_.basis().axes;
        const std::size_t count = positions.size() / axes.size();
        const int order = orders[0] + orders[1] + orders[2];
        std::vector<double> values(count, order == 0 ? ramp_.offset[field] : 0);
        for (int axis = 0; axis < std::ssize(axes); ++axis) {
            const double slope = ramp_.slopes(field, axis);
            if (slope == 0 || order > 1 || orders[axis] != order) continue;
            for (std::size_t p = 0; p < count; ++p)
                values[p] += order == 1 ? slope : slope * (positions[axis * count + p] - axes[axis].left);
        }
        return values;
    }

    [[nodiscard]] Filter filter(const std::function<double(const WaveVector&)>& factor) override {
        Filter factors(transform_.modes());
        for (std::int64_t panel = 0; panel < transform_.panels(); ++panel)
            transform_.for_each_mode(panel, [&](std::int64_t mode, const WaveVector& k) { factors[mode] = factor(k); });
        return factors;
    }

    void apply(int field, std::span<const Source> sources, const Filter& filter,
               std::span<const Target> targets) override;

    [[nodiscard]] std::vector<double> at(int field, const Orders& orders, std::vector<double> values,
                                         std::span<const double> positions) override {
        const Parity parity = parity_of(field, orders);
        return Interpolation(transform_, positions).of({std::move(values)}, {&parity, 1}).front();
    }

private:
    [[nodiscard]] Parity parity_of(int field, const Orders& orders) const {
        Parity parity = transform_.basis().parities[field];
        for (int axis = 0; axis < transform_.basis().dimensions(); ++axis)
            parity ^= orders[axis] % 2 != 0 ? 1U << axis : 0;
        return parity;
    }

    /// Π k_a^orders[a].
    [[nodiscard]] const double* powers_of_k(const Orders& orders) {
        Filter& powers = powers_[orders];
        if (!powers.empty()) return powers.data();
        powers = filter([&](const WaveVector& k) {
            double product = 1;
            for (int axis = 0; axis < max_axes; ++axis) {
                if (orders[axis] < 0) product = k[axis] == 0 ? 0 : product / k[axis];
                for (int times = 0; times < orders[axis]; ++times) product *= k[axis];
            }
            return product;
        });
        return powers.data();
    }

    Transform transform_;
    FourierGrid grid_;
    Ramp ramp_;
    std::map<Orders, Filter> powers_;
};

// Each array has a pass of its own, so that it takes no round-off from another, which may have other units.
void FourierSeries::apply(int field, std::span<const Source> sources, const Filter& filter,
                          std::span<const Target> targets) {
    Pass among_modes;
    std::vector<Pass> there, back;
    std::vector<const double*> powers;
    std::vector<int> turns;
    const auto part_for = [&](const Orders& orders, int sign) {
        powers.push_back(powers_of_k(orders));
        turns.push_back(sign * (orders[0] + orders[1] + orders[2]));
        return Part{static_cast<int>(turns.size()) - 1, parity_of(field, orders)};
    };
    for (const Source& source : sources) {
        among_modes.from.push_back(part_for(source.orders, -1));
        there.push_back({{}, {among_modes.from.back()}});
    }
    for (const Target& target : targets) {
        among_modes.to.push_back(part_for(target.orders, 1));
        back.push_back({{among_modes.to.back()}, {}});
    }

    transform_.in_space(there, [&](std::size_t s, const Rows& rows) {
        std::copy_n(sources[s].values + rows.first_point, rows.points, rows.to[0]);
    });
    transform_.in_modes(among_modes, [&](const Panel& panel) {
        Complex* const sum = panel.from[0];
        for (std::size_t s = 0; s < sources.size(); ++s) {
            if (sources[s].orders != Orders{})
                multiply_modes(panel.count, turns[s], powers[s] + panel.first, panel.from[s], panel.from[s]);
            for (std::int64_t m = 0; s > 0 && m < panel.count; ++m) sum[m] += panel.from[s][m];
        }
        if (!filter.empty()) multiply_modes(panel.count, 0, &filter[panel.first], sum, sum);
        for (std::size_t t = 0, part = sources.size(); t < targets.size(); ++t, ++part)
            multiply_modes(panel.count, turns[part], powers[part] + panel.first, sum, panel.to[t]);
    });
    transform_.in_space(back, [&](std::size_t t, const Rows& rows) {
        std::copy_n(rows.from[0], rows.points, targets[t].values + rows.first_point);
    });
}

}  // namespace
}  // namespace lozenge::fourier

namespace lozenge {

std::unique_ptr<Series> make_series(const Problem& problem, const Discretisation& settings) {
    return std::make_unique<fourier::FourierSeries>(problem, settings);
}

}  // namespace lozenge
