#include "run/frame_times.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include "base/error.hpp"

namespace lozenge {
namespace {

TEST_CASE("decimal starts and spacings give the nearest double to each decimal time") {
    std::mt19937 random(1);
    for (int trial = 0; trial < 400; ++trial) {
        // A quotient of whole numbers is correctly rounded.
        const double unit = std::pow(10, random() % 7);
        const double start = trial % 2 == 0 ? 0 : static_cast<double>(random() % 4000) - 2000;
        const auto every = static_cast<double>(1 + random() % 999);
        const bool by_default = trial % 4 < 2;
        const FrameTimes times(start / unit, (start + 100 * every) / unit,
                               by_default ? std::nullopt : std::optional(every / unit));
        REQUIRE(times.count() == 101);
        int misses = 0;
        for (int k = 0; k <= 100; ++k) misses += times[k] != (start + k * every) / unit ? 1 : 0;
        CHECK(misses == 0);
    }
}

TEST_CASE("the first and last times are frames, once each") {
    CHECK(FrameTimes(0, 1, 1e300).count() == 2);
    CHECK(FrameTimes(0, 1, 0.3).count() == 5);
    CHECK(FrameTimes(0, 1, 0.3)[4] == 1);
    CHECK(FrameTimes(0, 1, 0.333333333).count() == 4);
    CHECK(FrameTimes(0, 2.1, 0.7).count() == 4);
    CHECK(FrameTimes(1e9, 1e9 + 0.003, 0.001).count() == 4);
    CHECK_FALSE(std::signbit(FrameTimes(-0.9, 1, 0.3)[3]));
}

TEST_CASE("a time that is no short decimal is left alone") {
    CHECK(FrameTimes(0, 9, std::sqrt(2))[3] == 3 * std::sqrt(2));
}

TEST_CASE("frames that are too many or too close are refused") {
    CHECK_THROWS_AS(FrameTimes(0, 1, 1e-300), Refusal);
    CHECK_THROWS_AS(FrameTimes(1e15, 1e15 + 1, 0.01), Refusal);
}

}  // namespace
}  // namespace lozenge
