// The Fourier series between the points, as a weighted sum of the values on them, one axis after another. Points that
// share their x, or their x and y, share that work, and a coordinate that is one of the grid's costs none.
#pragma once

#include "schemes/fourier/transform.hpp"

namespace lozenge::fourier {

/// The weight of each point of an axis in the series at one coordinate.
class SeriesWeights {
public:
    explicit SeriesWeights(const AxisWaves& axis);

    void move_to(double coordinate);
    /// The terms of the points in `range`, added to `sum` in their order. `values` begins at the first of them.
    [[nodiscard]] double add_terms(double sum, bool is_odd, Strip range, const double* values);

private:
    [[nodiscard]] double kernel(std::int64_t point, double side) const;

    AxisWaves axis_;
    double waves_;  ///< N, the count of modes of both signs.
    /// The sine and cosine of θ/2 and of Nθ/2, where θ is the phase of the longest wave.
    using Phases = std::array<double, 4>;
    std::vector<Phases> of_points_;
    Phases here_{};
    double distance_ = 0;
    std::int64_t point_here_ = -1;
    std::array<std::vector<double>, 2> weights_;  ///< For even and for odd values. Empty until they are needed.
};

class Interpolation {
public:
    /// Every process gives its own positions. The transform must outlive this object.
    Interpolation(const Transform& transform, std::span<const double> positions);

    /// values[k] has this process's points of a field with parities[k] and no ramp. Returns them at its positions.
    [[nodiscard]] std::vector<std::vector<double>> of(const std::vector<std::vector<double>>& values,
                                                      std::span<const Parity> parities);

private:
    [[nodiscard]] std::vector<double> along_lines(const std::vector<double>& values, Parity parity);

    const Transform* transform_;
    std::vector<SeriesWeights> weights_;
    std::vector<WaveVector> points_;  ///< Those of all the processes.
    Strip own_points_;
    std::vector<WaveVector> lines_;  ///< The distinct lines along the last axis on which they lie, in order.
    std::vector<std::int64_t> line_of_point_;
    std::vector<std::int64_t> by_last_coordinate_;
};

}  // namespace lozenge::fourier
