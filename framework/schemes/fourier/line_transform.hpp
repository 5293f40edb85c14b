// Transforms along one axis, by FFTW. Every line of an axis goes through the same plan, which is estimated and never
// measured. So the bits depend neither on the run nor on the thread or process that takes the line.
#pragma once

#include <array>
#include <memory>

#include "schemes/fourier/arrays.hpp"
#include "schemes/fourier/basis.hpp"
#include "schemes/fourier/kernel/kernel.hpp"

struct fftw_plan_s;

namespace lozenge::fourier {

using Plan = std::shared_ptr<fftw_plan_s>;

struct Row {
    double* values;
    RowModes modes;
    bool is_odd;
};

/// Real rows along x, two at a time.
class RowTransform {
public:
    /// `scale` multiplies the modes, and so can normalise the other axes too.
    RowTransform(const AxisWaves& axis, double scale, const Kernel& kernel);

    [[nodiscard]] std::int64_t scratch_size() const { return 3 * spacing_; }
    /// `b` may be null.
    void to_modes(const Row& a, const Row* b, Complex* scratch) const;
    void to_values(const Row& a, const Row* b, Complex* scratch) const;

private:
    void to_mirrored_modes(const Row& row, double* scratch) const;
    void to_mirrored_values(const Row& row, double* scratch) const;

    AxisWaves axis_;
    double scale_;
    const Kernel* kernel_;
    std::int64_t spacing_;         ///< Between the parts of the scratch.
    std::array<Plan, 2> forward_;  ///< For even and for odd values.
    std::array<Plan, 2> backward_;
};

/// Four complex lines along y or z, as values[point][line] and modes[line][mode]. Nothing is normalised.
class QuadTransform {
public:
    explicit QuadTransform(const AxisWaves& axis);

    [[nodiscard]] std::int64_t scratch_size() const { return quad * axis_.points; }
    /// Both may spoil their input.
    void to_modes(bool is_odd, Complex* values, Complex* modes, Complex* scratch) const;
    void to_values(bool is_odd, Complex* modes, Complex* values, Complex* scratch) const;

private:
    AxisWaves axis_;
    std::array<Plan, 2> forward_;
    std::array<Plan, 2> backward_;
};

/// What a transform along the axis and back multiplies by.
[[nodiscard]] double round_trip_factor(const AxisWaves& axis);

}  // namespace lozenge::fourier
