// The ladder against errors that are known, with no solver.
#include "run/tolerance/ladder.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <random>

#include "schemes/list.hpp"

namespace lozenge {
namespace {

/// The error is Σ size · (scale/level)^order over the cells and the steps. All its parts have one sign, which makes
/// the difference of two solutions as small as it can be.
struct PowerLaws {
    std::array<double, 2> scales;
    std::array<double, 2> orders;

    [[nodiscard]] double error(const Settings& settings) const {
        return std::pow(scales[0] / static_cast<double>(settings.counts[0]), orders[0]) +
               std::pow(scales[1] * settings.step, orders[1]);
    }
};

Course course_of_boxes() {
    return {
        .first = {scheme_named("box"), 6, "", {11}, 0.1},
        .step_span = 1,
        .count_from = [](std::int64_t count) { return count; },
        .work =
            [](const Settings& settings) { return 1e-8 * static_cast<double>(settings.counts[0]) / settings.step; }};
}

/// A barrier's edges seem to lie half-way between two nodes, and the error is that in its width.
struct Barrier {
    double left, right;  ///< As shares of the domain.
    double height;

    [[nodiscard]] double error(const Settings& settings) const {
        const auto nodes = static_cast<double>(settings.counts[0]);
        return height * ((std::floor(right * nodes) - std::floor(left * nodes)) / nodes - (right - left));
    }
};

std::vector<Rung> climbed(const Course& course, const Tolerance& goal, const auto& laws) {
    std::vector<Rung> rungs;
    while (const auto move = Ladder(course, goal, rungs).next()) {
        Rung rung{.settings = move->settings,
                  .partner = move->partner,
                  .end = Rung::End::finished,
                  .work = course.work(move->settings),
                  .size = 1};
        if (rung.partner >= 0) {
            rung.differences.add(0, std::array{0.0});
            rung.differences.add(
                1, std::array{std::abs(laws.error(rung.settings) - laws.error(rungs[rung.partner].settings))});
        }
        rungs.push_back(rung);
        REQUIRE(rungs.size() < 100);
    }
    return rungs;
}

TEST_CASE("whatever the orders, a claim is true and the limit on work is kept") {
    std::mt19937 random(5);
    const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
    const Course course = course_of_boxes();
    int met = 0;
    for (int k = 0; k < 500; ++k) {
        const PowerLaws laws{{between(1, 10), between(1, 9)}, {between(1, 9), between(1, 12)}};
        const Tolerance goal{std::pow(10, between(-9, -2)), {"u"}, 100};
        const std::vector<Rung> rungs = climbed(course, goal, laws);
        const Finding found = Evidence(course, goal, rungs).finding();
        CAPTURE(k);
        double work = 0;
        for (const Rung& rung : rungs) work += rung.work;
        CHECK(work <= goal.work);
        if (!found.is_met()) continue;
        ++met;
        CHECK(laws.error(rungs[found.rung].settings) <= 1.5 * goal.error);
    }
    CHECK(met > 350);
}

TEST_CASE("meshes that agree by chance about a jump seldom make a false claim") {
    std::mt19937 random(6);
    const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
    Course course = course_of_boxes();
    course.orders_of_medium = {1};
    constexpr int count = 2000;
    int met = 0, false_claims = 0;
    for (int k = 0; k < count; ++k) {
        const Barrier barrier{between(0.1, 0.4), between(0.6, 0.9), 1};
        const Tolerance goal{std::pow(10, between(-4, -2)), {"u"}, 100};
        const std::vector<Rung> rungs = climbed(course, goal, barrier);
        const Finding found = Evidence(course, goal, rungs).finding();
        if (!found.is_met()) continue;
        ++met;
        if (std::abs(barrier.error(rungs[found.rung].settings)) > 1.5 * goal.error) ++false_claims;
    }
    CHECK(met == count);
    CHECK(false_claims <= count / 100);
}

TEST_CASE("the differences tell how long any level holds, in few records") {
    Differences differences;
    for (int frame = 0; frame <= 100'000; ++frame)
        differences.add(frame / 1000.0, std::array{1e-9 * std::exp(frame / 1e4)});
    // 1e-9 exp(t/10) reaches 1e-6 at t = 69.08, and was a twentieth less at 68.59.
    CHECK(differences.within(1e-6) <= 69.08);
    CHECK(differences.within(1e-6) >= 68.58);
    CHECK(std::isnan(differences.within(1e-10)));
    CHECK(differences.records.size() < 210);
}

}  // namespace
}  // namespace lozenge
