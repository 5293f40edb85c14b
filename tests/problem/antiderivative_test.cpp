#include "problem/antiderivative.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "problem/forcing.hpp"

namespace lozenge {
namespace {

using std::numbers::pi;
using OfPlace = std::function<double(double, double, double)>;

Problem domain_of(const std::vector<Mesh>& meshes) {
    Problem problem{.mesh = meshes[0]};
    for (std::size_t axis = 1; axis < meshes.size(); ++axis) problem.further_axes.push_back({meshes[axis], {}});
    return problem;
}

SpaceTimeFunction function_on(const Problem& problem, const OfPlace& f) {
    return {"", [f, axes = problem.dimensions()](std::size_t count, const double* x, const double*, double* values) {
                for (std::size_t p = 0; p < count; ++p)
                    values[p] = f(x[p], axes > 1 ? x[count + p] : 0, axes > 2 ? x[2 * count + p] : 0);
            }};
}

TEST_CASE("the integral along x has its own rise on each line, and the mean 0") {
    const Problem problem = domain_of({{-10, 10, 64}, {-5, 5, 32}});
    const Antiderivative lump = antiderivative(
        function_on(problem, [](double x, double y, double) { return std::exp(-x * x - y * y); }), problem);
    CHECK(lump.is_uneven());
    CHECK(lump.rise == 0);
    const double expected = std::sqrt(pi) / 2 * std::erf(0.7) * std::exp(-0.09);
    CHECK(std::abs(value_at(lump.function, {0.7, 0.3}, 0) - expected) < 1e-12);

    const Antiderivative ridge = antiderivative(
        function_on(problem, [](double x, double y, double) { return std::exp(-std::pow(x - std::sin(y), 2)); }),
        problem);
    CHECK(!ridge.is_uneven());
    CHECK(std::abs(ridge.rise - std::sqrt(pi)) < 1e-12);
}

TEST_CASE("the inverse Laplacian is right on and between the points") {
    const Problem problem = domain_of({{0, 2 * pi, 32}, {-pi, 3 * pi, 45}, {1, 1 + pi, 28}});
    const OfPlace f = [](double x, double y, double z) { return std::sin(x - y / 2 + 2 * z + 1); };
    const SpaceTimeFunction found = inverse_laplacian(function_on(problem, f), problem);
    CHECK(std::abs(value_at(found, {pi / 4, -pi, 1}, 0) + f(pi / 4, -pi, 1) / 5.25) < 1e-14);
    CHECK(std::abs(value_at(found, {0.1, 9.3, 2.2}, 0) + f(0.1, 9.3, 2.2) / 5.25) < 1e-11);

    const Problem line = domain_of({{0, 2 * pi, 16}});
    const SpaceTimeFunction on_line = inverse_laplacian(function_on(line, f), line);
    CHECK(std::abs(on_line(2, 0) - on_line(5, 0) + f(2, 0, 0) - f(5, 0, 0)) < 1e-13);
}

TEST_CASE("a source with a mean, or between walls, has no inverse Laplacian") {
    Problem problem = domain_of({{0, 2 * pi, 16}, {0, 1, 4}});
    const SpaceTimeFunction source = function_on(problem, [](double x, double, double) { return 0.25 + std::sin(x); });
    CHECK_THROWS_WITH_AS((void)inverse_laplacian(source, problem), doctest::Contains("the mean 0.25"), Refusal);
    problem.boundary_along(1).periodic = false;
    CHECK_THROWS_WITH_AS((void)inverse_laplacian(source, problem), doctest::Contains("y has walls"), Refusal);
}

}  // namespace
}  // namespace lozenge
