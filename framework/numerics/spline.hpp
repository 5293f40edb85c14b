#pragma once

#include <memory>
#include <vector>

namespace lozenge {

/// The quintic spline through given points, with not-a-knot ends: its error is O(h⁶) on any grid. Beyond the ends it
/// goes on as a polynomial. Through fewer than six points it is the polynomial of least degree.
class Spline {
public:
    static constexpr int degree = 5;

    /// At least two points, with x ascending. Refuses points whose spline cannot be computed in double precision.
    Spline(std::vector<double> x, std::vector<double> values);

    [[nodiscard]] double operator()(double x) const;
    /// Of an order from 0 to `degree`.
    [[nodiscard]] double derivative(double x, int order) const;

private:
    struct Curve;
    std::shared_ptr<const Curve> curve_;
};

}  // namespace lozenge
