#include "output/drawing/colour_map.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace lozenge::plot {
namespace {

/// Even samples of viridis, by van der Walt and Smith.
constexpr std::array viridis{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
/// Blue, white, red. From the middle, Oklab's lightness falls by 1/8 at each stop, and both arms have equal chroma.
constexpr std::array blue_to_red{0x0f397d, 0x165eae, 0x3587d3, 0x6ab0ea, 0xaed7f5, 0xfafafa,
                                 0xf3c6af, 0xe49172, 0xc95f47, 0xa1342e, 0x701420};
constexpr Colour missing{0.62, 0.62, 0.62};

Colour between_stops(std::span<const int> stops, double fraction) {
    const double place = fraction * static_cast<double>(stops.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    const double part = place - static_cast<double>(below);
    const Colour a = from_hex(stops[below]);
    const Colour b = from_hex(stops[below + 1]);
    return {std::lerp(a.red, b.red, part), std::lerp(a.green, b.green, part), std::lerp(a.blue, b.blue, part)};
}

}  // namespace

ColourMap::ColourMap(const HeatMap& map) {
    Extent values;
    for (const double value : map.values) values.add(value);
    scale_ = Scale({.low = map.low, .high = map.high}, values, 0);
    zero_ = scale_.fraction(0);
}

Colour ColourMap::at(double fraction) const {
    if (!std::isfinite(fraction)) return missing;
    fraction = std::clamp(fraction, 0.0, 1.0);
    // A slight overshoot of zero, such as a kink's radiation, is not worth half of the colours.
    if (zero_ < 0.1 || zero_ > 0.9) return between_stops(viridis, fraction);
    return between_stops(blue_to_red, 0.5 + 0.5 * (fraction - zero_) / std::max(zero_, 1 - zero_));
}

}  // namespace lozenge::plot
