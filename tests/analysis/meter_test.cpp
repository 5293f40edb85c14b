#include "analysis/meter.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/history.hpp"
#include "problem/energy_balance.hpp"
#include "schemes/cell_grid.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {
namespace {

constexpr double pi = std::numbers::pi;

/// Sine-Gordon with no densities of its own, so that the general expressions are used.
class BareSineGordon : public Model {
public:
    explicit BareSineGordon(std::vector<std::string> invariants = {})
        : structure_{.fields = {"u", "v", "w"},
                     .K = {0, -1, 0, 1, 0, 0, 0, 0, 0},
                     .L = {0, 0, 1, 0, 0, 0, -1, 0, 0},
                     .invariants = std::move(invariants)} {}

    [[nodiscard]] const Structure& structure() const override { return structure_; }
    void potential(const Batch& batch, double* values) const override {
        for (std::size_t i = 0; i < batch.count; ++i) {
            values[i] = 1 - std::cos(batch.z[0][i]) + (std::pow(batch.z[1][i], 2) - std::pow(batch.z[2][i], 2)) / 2;
        }
    }
    void gradient(const Batch&, FieldSet, double* const*) const override {}
    void hessian(const Batch&, double* const*) const override {}
    void derived_field(int, const Batch&, double*) const override {}
    void invariant_density(int, const Batch&, double*) const override {}

private:
    Structure structure_;
};

WallCondition wall_condition(std::vector<double> coefficients, double value, bool moves = false) {
    const auto fill = [=](std::size_t count, const double*, const double*, double* out) {
        std::fill_n(out, count, value);
    };
    return {std::move(coefficients), {"wall", fill, false, moves}};
}

constexpr double kink_speed = 0.6;
constexpr double kink_gamma = 1.25;
double kink_u(double x) { return 4 * std::atan(std::exp(kink_gamma * x)); }
double kink_w(double x) { return 2 * kink_gamma / std::cosh(kink_gamma * x); }
/// The integral of the kink's energy density from 0 to x.
double kink_energy(double x) { return 4 * kink_gamma * std::tanh(kink_gamma * x); }

/// Measures a moving kink whose centre is `centre`, or its nearest image on a ring.
std::vector<double> measure_kink(const Problem& problem, int stages, double centre = 0, int threads = 1) {
    FieldValues nodes(3);
    for (const double x : cell_points(problem.mesh, CellRule(stages).nodes, 0, problem.mesh.cells)) {
        const double laps = problem.boundary.periodic ? std::round((x - centre) / problem.mesh.length()) : 0;
        const double from_centre = x - centre - laps * problem.mesh.length();
        nodes[0].push_back(kink_u(from_centre) + 2 * pi * laps);
        nodes[1].push_back(-kink_speed * kink_w(from_centre));
        nodes[2].push_back(kink_w(from_centre));
    }
    const CellGrid grid(problem.mesh, stages);
    const Meter meter(problem, grid);
    return meter.totals(meter.block_sums(0, nodes, threads));
}

Problem kink_ring(std::int64_t cells) {
    return {std::make_shared<BareSineGordon>(), {-25, 25, cells}, 0, {.jump = {2 * pi, 0, 0}}};
}

TEST_CASE("a kink on a ring has energy 8γ and momentum 8γc, even astride the ends") {
    for (const double centre : {0.0, 24.3}) {
        for (int stages = 1; stages <= max_stages; ++stages) {
            const std::vector<double> found = measure_kink(kink_ring(1001), stages, centre);
            const double tolerance = stages == 1 ? 1e-3 : stages == 2 ? 1e-6 : 1e-9;
            CHECK(found[0] == doctest::Approx(8 * kink_gamma).epsilon(tolerance));
            CHECK(found[1] == doctest::Approx(8 * kink_gamma * kink_speed).epsilon(tolerance));
        }
    }
}

TEST_CASE("sums do not depend on the number of threads") {
    const std::vector<double> alone = measure_kink(kink_ring(1001), 3);
    for (const int threads : {2, 3, 7}) CHECK(measure_kink(kink_ring(1001), 3, 0, threads) == alone);
}

TEST_CASE("between walls the energy includes what a constant force or a spring stores") {
    constexpr double a = -1, b = 0.5;
    const auto energy_with = [&](const WallCondition& right) {
        const Boundary walls{.periodic = false, .left = {wall_condition({1, 0, 0}, kink_u(a))}, .right = {right}};
        return measure_kink({std::make_shared<BareSineGordon>(), {a, b, 30}, 0, walls}, 6)[0];
    };
    const double inside = kink_energy(b) - kink_energy(a);
    const double u = kink_u(b), w = kink_w(b), g = w + 2 * u;
    CHECK(energy_with(wall_condition({3, 0, 0}, 3 * u)) == doctest::Approx(inside).epsilon(1e-9));
    CHECK(energy_with(wall_condition({0, 1, 0}, -kink_speed * w)) == doctest::Approx(inside).epsilon(1e-9));
    CHECK(energy_with(wall_condition({0, 0, 1}, w)) == doctest::Approx(inside - w * u).epsilon(1e-9));
    // The spring stores u² − g u, up to a constant.
    CHECK(energy_with(wall_condition({2, 0, 1}, g)) ==
          doctest::Approx(inside + u * u - g * u + g * g / 5).epsilon(1e-9));
}

TEST_CASE("walls that do work are told from those that do none") {
    struct Case {
        WallCondition condition;
        bool changes_own_density;
        bool changes_general_density;
    };
    const std::vector<Case> cases{
        {wall_condition({1, 0, 0}, 2), false, false},    {wall_condition({0, 0, 1}, 0), false, false},
        {wall_condition({0, 1, 0}, 0), false, false},    {wall_condition({0, 0, 1}, 5), true, false},
        {wall_condition({2, 0, 1}, 0), true, false},     {wall_condition({0, 1, 0}, 1), true, true},
        {wall_condition({0, 1, 0.5}, 0), true, true},    {wall_condition({1, 1, 0}, 0), true, true},
        {wall_condition({1, 0, 0}, 0, true), true, true}};
    for (const Case& wall : cases) {
        CAPTURE(&wall - cases.data());
        Problem problem;
        problem.boundary = {.periodic = false, .left = {wall_condition({1, 0, 0}, 0)}, .right = {wall.condition}};
        problem.model = std::make_shared<BareSineGordon>(std::vector<std::string>{"energy"});
        CHECK(causes_of_energy_change(problem).empty() != wall.changes_own_density);
        problem.model = std::make_shared<BareSineGordon>();
        CHECK(causes_of_energy_change(problem).empty() != wall.changes_general_density);
    }
}

TEST_CASE("a history tells a trend from an oscillation") {
    History history;
    for (int k = 0; k <= 1000; ++k) history.add(1e6 + k, 100 + 1e-3 * std::cos(pi * k) - 1e-8 * k);
    CHECK(history.trend() / -1e-5 == doctest::Approx(1).epsilon(1e-6));
    CHECK(history.largest_change / 2.00999e-3 == doctest::Approx(1).epsilon(1e-6));

    history.add(2e6, std::nan(""));
    history.add(3e6, 100);
    CHECK(std::isnan(history.largest_change));
}

}  // namespace
}  // namespace lozenge
