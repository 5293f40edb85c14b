#include "output/drawing/scale.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <random>

namespace lozenge::plot {
namespace {

/// The labels of an axis, then its factor, with ^{} for superscripts.
std::string labels(double low, double high, double intervals, bool log = false) {
    const Ticks ticks = choose_ticks(Scale({.log = log}, {low, high}, 0), intervals);
    std::string text;
    for (const Ticks::Major& tick : ticks.major) text += tick.markup + " ";
    text += "|" + ticks.factor;
    for (std::size_t at = 0; (at = text.find("<sup>")) != std::string::npos;) text.replace(at, 5, "^{");
    for (std::size_t at = 0; (at = text.find("</sup>")) != std::string::npos;) text.replace(at, 6, "}");
    return text;
}

TEST_CASE("linear ticks are round, with true minus signs") {
    CHECK(labels(-45, 45, 6) == "−40 −20 0 20 40 |");
    CHECK(labels(0.18, 0.28, 6) == "0.18 0.20 0.22 0.24 0.26 0.28 |");
    CHECK(labels(-0.3, 0.1, 4) == "−0.3 −0.2 −0.1 0 0.1 |");
    CHECK(labels(0, 0, 4) == "−1.0 −0.5 0 0.5 1.0 |");
}

TEST_CASE("a power of ten and shared digits stand apart") {
    CHECK(labels(0, 4e-9, 4) == "0 1 2 3 4 |×10^{−9}");
    CHECK(labels(-1.7e308, 1.7e308, 4) == "−1 0 1 |×10^{308}");
    CHECK(labels(2 - 2.1e-9, 2 + 1.1e-9, 4) == "−2 −1 0 1 |×10^{−9} + 2");
    CHECK(labels(-1e8 - 4, -1e8, 4) == "−4 −3 −2 −1 0 | − 10^{8}");
}

TEST_CASE("logarithmic ticks suit the number of decades") {
    CHECK(labels(1e-3, 10, 6, true) == "10^{−3} 10^{−2} 10^{−1} 10^{0} 10^{1} |");
    CHECK(labels(3e-16, 0.2, 4, true) == "10^{−15} 10^{−10} 10^{−5} |");
    CHECK(labels(0.04, 0.6, 6, true) == "0.05 0.1 0.2 0.5 |");
    CHECK(labels(1e-7, 6e-7, 6, true) == "10^{−7} 2×10^{−7} 5×10^{−7} |");
    CHECK(labels(2.5, 4.2, 4, true) == "2.5 3.0 3.5 4.0 |");
}

TEST_CASE("any range gets a few distinct labels in order") {
    std::mt19937 random(7);
    std::uniform_real_distribution<double> unit(0, 1);
    for (int trial = 0; trial < 2000; ++trial) {
        const bool log = trial % 4 == 0;
        const double low = (log || trial % 2 == 0 ? 1 : -1) * std::pow(10, 600 * unit(random) - 315);
        const double high = low + std::abs(low) * std::pow(10, 34 * unit(random) - 17);
        CAPTURE(trial);
        const Ticks ticks = choose_ticks(Scale({.log = log}, {low, high}, 0), 12 * unit(random));
        REQUIRE(ticks.major.size() >= 2);
        REQUIRE(ticks.major.size() <= 14);
        for (std::size_t k = 1; k < ticks.major.size(); ++k) {
            REQUIRE(ticks.major[k].fraction > ticks.major[k - 1].fraction);
            REQUIRE(ticks.major[k].markup != ticks.major[k - 1].markup);
        }
    }
}

}  // namespace
}  // namespace lozenge::plot
