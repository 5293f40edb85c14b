#include "output/figure.hpp"

#include <cairo.h>
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/whole_file.hpp"
#include "output/figure_file.hpp"

namespace lozenge::plot {
namespace {

/// A panel, drawn and read back. Its frame is the outermost of the long black lines.
class Drawn {
public:
    explicit Drawn(const Panel& panel) {
        const TemporaryFolder folder;
        save({.panels = {panel}, .dpi = 144}, folder.path() / "panel.png");
        cairo_surface_t* const image = cairo_image_surface_create_from_png((folder.path() / "panel.png").c_str());
        width_ = cairo_image_surface_get_width(image);
        const int height = cairo_image_surface_get_height(image);
        pixels_.resize(static_cast<std::size_t>(width_) * height);
        std::memcpy(pixels_.data(), cairo_image_surface_get_data(image), pixels_.size() * sizeof(int));
        cairo_surface_destroy(image);
        std::vector<int> in_column(width_);
        std::vector<int> in_row(height);
        for (int i = 0; i < width_ * height; ++i) {
            if ((pixels_[i] &= 0xffffff) != 0) continue;
            ++in_column[i % width_];
            ++in_row[i / width_];
        }
        across_ = outermost(in_column, height / 2);
        down_ = outermost(in_row, width_ / 2);
    }

    /// The colour at these fractions of the frame.
    [[nodiscard]] int at(double across, double up) const {
        return pixels_[std::lround(std::lerp(down_.second, down_.first, up)) * width_ +
                       std::lround(std::lerp(across_.first, across_.second, across))];
    }

    /// Whether a colour appears within a tenth of the frame from a place.
    [[nodiscard]] bool has_near(int colour, double across, double up) const {
        for (int k = 0; k < 200 * 200; ++k) {
            const int row = k / 200;
            if (at(across + (k % 200 - 100) / 1000.0, up + (row - 100) / 1000.0) == colour) return true;
        }
        return false;
    }

private:
    static std::pair<double, double> outermost(const std::vector<int>& counts, int least) {
        const auto is_line = [&](int count) { return count > least; };
        return {std::find_if(counts.begin(), counts.end(), is_line) - counts.begin(),
                counts.rend() - std::find_if(counts.rbegin(), counts.rend(), is_line) - 1};
    }

    int width_ = 0;
    std::vector<int> pixels_;
    std::pair<double, double> across_, down_;
};

constexpr int white = 0xffffff;
constexpr int first_colour = 0x0072b2;
const Axis unit_axis{.low = 0, .high = 1};

TEST_CASE("only tex and symbol make markup") {
    CHECK(tex("a<b $Δx^{-2} ω_1$").markup() == "a&#60;b Δ<i>x</i><sup>−2</sup> <i>ω</i><sub>1</sub>");
    CHECK(tex("$x^").markup() == "<i>x</i><sup></sup>");
    CHECK((symbol("ψ") + symbol("$x$&")).markup() == "<i>ψ</i>$x$&#38;");
}

TEST_CASE("a power law is straight on logarithmic axes, however far it runs off them") {
    const Drawn drawn({.x = {.log = true, .low = 1, .high = 100},
                       .y = {.log = true, .low = 1, .high = 1e8},
                       .curves = {{.x = {1e-100, 1e100}, .y = {1e-200, 1e200}, .width = 2}}});
    CHECK(drawn.at(0.2, 0.1) == first_colour);
    CHECK(drawn.at(0.9, 0.45) == first_colour);
    CHECK(drawn.at(0.9, 0.5) == white);
}

TEST_CASE("a curve breaks at a NaN, over a region that reaches the edge") {
    const Drawn drawn({.x = unit_axis,
                       .y = unit_axis,
                       .curves = {{.x = {0, 0.3, 0.5, 0.7, 1}, .y = {0.8, 0.8, NAN, 0.8, 0.8}, .width = 2}},
                       .regions = {{{0, 1}, {0, 1}, {HUGE_VAL, HUGE_VAL}, "", from_hex(0xeeddcc)}}});
    CHECK(drawn.at(0.2, 0.8) == first_colour);
    CHECK(drawn.at(0.5, 0.8) == 0xeeddcc);
    CHECK(drawn.at(0.5, 0.98) == 0xeeddcc);
    CHECK(drawn.at(0.5, 0.45) == white);
}

TEST_CASE("a legend takes the corner that is free") {
    const Drawn drawn(
        {.x = unit_axis, .y = unit_axis, .curves = {{.x = {0, 0.95, 0.95}, .y = {0.95, 0.95, 0}, .name = "curve"}}});
    CHECK(drawn.has_near(first_colour, 0.1, 0.1));
    CHECK_FALSE(drawn.has_near(first_colour, 0.5, 0.5));
}

}  // namespace
}  // namespace lozenge::plot
