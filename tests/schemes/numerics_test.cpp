#include <doctest/doctest.h>

#include <cmath>

#include "numerics/iteration.hpp"
#include "numerics/linear_algebra.hpp"

namespace lozenge {

// Läuchli's matrix: aᵀa rounds to a singular matrix, so the normal equations have no solution.
TEST_CASE("Least squares do not square the condition number, and take unknowns in any units") {
    for (const double unit : {1.0, 1e-30, 1e30}) {
        Matrix a(3, 2), b(3, 1);
        a << 1, unit, 1e-9, 0, 0, 1e-9 * unit;
        b << 3, 1e-9, 2e-9;
        const Matrix x = least_squares(a, b);
        CHECK(std::abs(x(0, 0) - 1) < 1e-6);
        CHECK(std::abs(x(1, 0) * unit - 2) < 1e-6);
    }
}

TEST_CASE("Least squares keep uncoupled unknowns apart, and give NaN for dependent columns") {
    Matrix a(4, 2), b(4, 1);
    a << 0, 0.3, 0, 0.7, 0.9, 0, 0.1, 0;
    b << 0.3, 0.7, 0, 0;
    const Matrix x = least_squares(a, b);
    CHECK(x(0, 0) == 0);
    CHECK(std::abs(x(1, 0) - 1) < 1e-15);
    a.col(0) = 2 * a.col(1);
    CHECK(std::isnan(least_squares(a, b)(0, 0)));
}

TEST_CASE("An iteration stops at round-off or at noise, but not where it stalls above the noise") {
    Convergence contracting(1), noisy(1), stalled(1), patient(1);
    for (const double increment : {1e-2, 1e-6, 1e-10}) CHECK(!contracting.reached(increment, 1));
    CHECK(contracting.reached(1e-14, 1));
    CHECK(!noisy.reached(1e-10, 1));
    CHECK(noisy.reached(1e-10, 1));
    for (int k = 0; k < 5; ++k) CHECK(!stalled.reached(1e-6, 1));
    for (int k = 0; k < 3; ++k) CHECK(!patient.reached_patiently(1e-10, 1));
    CHECK(patient.reached_patiently(1e-10, 1));
}

}  // namespace lozenge
