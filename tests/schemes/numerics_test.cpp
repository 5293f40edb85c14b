#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "numerics/eigenvalues.hpp"
#include "numerics/iteration.hpp"
#include "numerics/sparse_solve.hpp"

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

// Small whole numbers make the right sides exact. The diagonal is empty, so that every column needs a pivot.
TEST_CASE("A precise solve has more digits than a double, for any groups of unknowns and units of equations") {
    std::mt19937 random(1);
    const auto digit = [&] { return static_cast<long double>(random() % 19) - 9; };
    constexpr int size = 150, sides = 71;
    for (const int groups : {1, 2, 15}) {
        PreciseMatrix a = PreciseMatrix::Zero(size, size), x = PreciseMatrix::Zero(size, sides);
        for (int i = 0; i < size; ++i) {
            for (int k = i % groups; k < size; k += groups) a(i, k) = k == i ? 0 : digit();
            a(i, (i + groups) % size) = 200;
            a.row(i) *= std::ldexp(1.0L, 20 * (i % 7 - 3));
            for (int c = i % groups; c < sides; c += groups) x(i, c) = 3 * digit();
        }
        const std::optional<PreciseMatrix> third = solve_precisely(3 * a, a.lazyProduct(x));
        REQUIRE(third.has_value());
        CHECK((3 * third.value() - x).cwiseAbs().maxCoeff() < 1e-16);
        if (groups > 1) CHECK(third.value()(0, 1) == 0);
        CHECK(product(a, x) == a.lazyProduct(x));
    }
}

TEST_CASE("A precise solve adds entries in one place, and refuses a singular group beside a regular one") {
    const PreciseMatrix ones = PreciseMatrix::Ones(3, 1);
    CHECK(solve_sparse({{0, 0, 1}, {1, 2, 4}, {2, 1, 4}, {0, 0, 3}}, ones).value() == ones / 4);
    CHECK(!solve_sparse({{0, 0, 1}, {1, 2, 4}, {2, 1, 4}, {0, 0, -1}}, ones));
    CHECK(!solve_sparse({{0, 0, 1}, {1, 1, 0.1L}, {1, 2, 0.7L}, {2, 1, 0.3L}, {2, 2, 2.1L}}, ones));
    CHECK(!solve_sparse({{0, 0, 1}, {1, 1, NAN}, {2, 2, 1}}, ones));
}

TEST_CASE("Eigenvalues come from every group of unknowns") {
    ComplexMatrix matrix(4, 4);
    matrix << 2, 0, 1, 0, 0, 5, 0, 0, 1, 0, 2, 0, 0, 9, 0, 7;
    std::vector<std::complex<double>> values = eigenvalues(matrix);
    std::ranges::sort(values, {}, [](std::complex<double> value) { return value.real(); });
    for (int k = 0; k < 4; ++k) CHECK(std::abs(values[k] - (2.0 * k + 1)) < 1e-14);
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
