#include "problem/fineness.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "numerics/scatter.hpp"

namespace lozenge {
namespace {

Fineness fineness_of(double length, double (*function)(double), const Fineness::Breaks& breaks = {}) {
    const std::vector<double> shares = midpoints(0, 1, line_samples);
    return {length, Eigen::Map<const Vector>(shares.data(), line_samples).unaryExpr(function), breaks};
}

TEST_CASE("a wave loses sin(ks/2) to the power of the order, in any unit of length") {
    for (const double length : {1e-9, 1.0, 1e7}) {
        const Fineness wave = fineness_of(length, [](double s) { return 5 + std::sin(40 * std::numbers::pi * s); });
        const double k = 40 * std::numbers::pi / length;
        for (const int order : {4, 8})
            CHECK(wave.spacing(order, 1e-6) * k / 2 / std::asin(std::pow(1e-6, 1.0 / order)) ==
                  doctest::Approx(1).epsilon(0.03));
    }
}

TEST_CASE("a corner and a jump show in the exponent, and flat data ask for no spacing") {
    CHECK(fineness_of(1, [](double s) { return std::abs(s - 0.3183); }).exponent(6, 1e-4) ==
          doctest::Approx(1.5).epsilon(0.2));
    CHECK(fineness_of(1, [](double s) { return s > 0.3183 ? 1.0 : 0.0; }).exponent(6, 1e-4) ==
          doctest::Approx(0.5).epsilon(0.05));
    const Fineness flat = fineness_of(1, [](double) { return 0.1; });
    CHECK(flat.is_flat());
    CHECK(std::isinf(flat.spacing(4, 1e-9)));
}

TEST_CASE("a jump at a break does not hide a wave") {
    const auto stepped = [](double s) {
        return (s > 0.5 ? 1 : 0) + std::sin(40 * std::numbers::pi * s) / std::sqrt(2);
    };
    // The step and the wave have equal norms, so the wave loses √2 times the share.
    const double spacing = 2 * std::asin(std::pow(std::sqrt(2) * 1e-6, 0.25)) / (40 * std::numbers::pi);
    CHECK(fineness_of(1, stepped, {{line_samples / 2}}).spacing(4, 1e-6) / spacing == doctest::Approx(1).epsilon(0.03));
}

}  // namespace
}  // namespace lozenge
