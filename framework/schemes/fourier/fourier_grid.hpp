// Evenly spaced points on each axis. A slab is one index of the last axis.
#pragma once

#include "problem/moving_ramps.hpp"
#include "schemes/fourier/transform.hpp"
#include "schemes/grid.hpp"

namespace lozenge::fourier {

class FourierGrid final : public Grid {
public:
    /// With no `transform` it knows its points, and can take no derivative.
    FourierGrid(std::vector<AxisWaves> axes, std::shared_ptr<Neighbours> neighbours, Transform* transform = nullptr);

    [[nodiscard]] std::vector<std::int64_t> shape() const override;
    [[nodiscard]] std::vector<double> coordinates(int axis, PointRange points) const override;
    [[nodiscard]] std::vector<double> weights(PointRange points) const override;
    [[nodiscard]] std::vector<std::pair<std::string, std::int64_t>> counts() const override;

    [[nodiscard]] std::int64_t slabs() const override { return axes_.back().points; }
    [[nodiscard]] std::int64_t slabs_per_block() const override;
    [[nodiscard]] double slab_start(std::int64_t slab) const override;
    [[nodiscard]] std::int64_t slab_of(double position) const override;
    [[nodiscard]] Strip strip() const override { return neighbours_ ? neighbours_->strip() : Strip{0, slabs()}; }

    [[nodiscard]] std::vector<double> skew_sums(const Problem& problem, const std::vector<double>& matrix, int axis,
                                                double t, const FieldValues& values, int threads) const override;
    [[nodiscard]] std::vector<FieldDetail> details(FieldSet /*fields*/, const FieldValues& values) const override {
        return std::vector<FieldDetail>(values.size());
    }
    [[nodiscard]] double plain_loss() const override { return HUGE_VAL; }

private:
    [[nodiscard]] double weight() const;

    std::vector<AxisWaves> axes_;
    std::shared_ptr<Neighbours> neighbours_;
    Transform* transform_;
    /// In the units of the problem that is measured, which need not be those of the scheme.
    mutable std::optional<std::vector<MovingRamp>> moving_;
};

}  // namespace lozenge::fourier
