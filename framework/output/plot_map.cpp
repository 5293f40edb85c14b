#include "output/plot_map.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace lozenge::plot {
namespace {

/// A function that is linear between two positions and zero elsewhere.
struct Ramp {
    double from, to, at_from, at_to;

    [[nodiscard]] double at(double position) const {
        return at_from + (at_to - at_from) * (position - from) / (to - from);
    }
};

double integral_of_product(const Ramp& f, const Ramp& g) {
    const double a = std::max(f.from, g.from);
    const double b = std::min(f.to, g.to);
    if (!(a < b)) return 0;
    return (b - a) / 6 * (f.at(a) * (2 * g.at(a) + g.at(b)) + f.at(b) * (g.at(a) + 2 * g.at(b)));
}

/// What one sample gives to one pixel.
struct Share {
    std::size_t sample;  ///< Within the piece.
    std::size_t pixel;
    double weight;
    bool in_view;  ///< False for a sample beyond the edge.
};

/// The integrals of each sample's hat, or band, against each pixel's hat. They are in the order of the samples.
std::vector<Share> shares_of(const Coordinate& coordinate, const Ruler& ruler, std::size_t first, std::size_t count) {
    const std::size_t before = first > coordinate.begin() ? 1 : 0;
    std::vector<double> at =
        coordinate.values(first - before, std::min(before + count + 1, coordinate.end() - first + before));
    for (double& value : at) value = ruler.position(value);

    std::vector<Share> shares;
    for (std::size_t i = before; i < before + count; ++i) {
        // The outermost samples hold up to the picture's edges.
        std::array<Ramp, 2> sides{{{0, at[i], 1, 1}, {at[i], ruler.pixels(), 1, 1}}};
        const bool bands = coordinate.is_discrete();
        if (i > 0) sides[0] = bands ? Ramp{(at[i - 1] + at[i]) / 2, at[i], 1, 1} : Ramp{at[i - 1], at[i], 0, 1};
        if (i + 1 < at.size())
            sides[1] = bands ? Ramp{at[i], (at[i] + at[i + 1]) / 2, 1, 1} : Ramp{at[i], at[i + 1], 1, 0};
        const double reach = std::min(sides[1].to + 0.5, ruler.pixels());
        const double start = std::fmin(std::fmax(sides[0].from - 0.5, 0), ruler.pixels());
        for (auto pixel = static_cast<std::size_t>(start); static_cast<double>(pixel) < reach; ++pixel) {
            const double centre = static_cast<double>(pixel) + 0.5;
            double weight = 0;
            for (const Ramp& side : sides) {
                weight += integral_of_product(side, {centre - 1, centre, 0, 1}) +
                          integral_of_product(side, {centre, centre + 1, 1, 0});
            }
            if (weight > 0) shares.push_back({i - before, pixel, weight, at[i] >= 0 && at[i] <= ruler.pixels()});
        }
    }
    return shares;
}

struct WeightedSums {
    double weight = 0, value = 0, magnitude = 0;
};

/// Sums over the samples for a grid of pixels. `inner` is the coordinate that varies faster in the file.
struct PixelSums {
    PixelSums(const Slice& slice, std::size_t outer, const Ruler& outer_ruler, std::size_t inner,
              const Ruler& inner_ruler)
        : line(static_cast<std::size_t>(inner_ruler.pixels())),
          grid(line.size() * static_cast<std::size_t>(outer_ruler.pixels())) {
        std::vector<std::size_t> indices = first_indices(slice);
        in_pieces(slice.coordinates[inner], [&](std::size_t first, std::size_t count) {
            const std::vector<Share> along = shares_of(slice.coordinates[inner], inner_ruler, first, count);
            in_pieces(slice.coordinates[outer], [&](std::size_t first_line, std::size_t lines) {
                std::size_t current = lines;
                for (const Share& share : shares_of(slice.coordinates[outer], outer_ruler, first_line, lines)) {
                    if (share.sample != current) {
                        current = share.sample;
                        indices[outer] = slice.coordinates[outer].index_in_file(first_line + current);
                        sum_line(read_ranks(slice, indices, inner, first, count), along, share.in_view);
                    }
                    add_line(share);
                }
            });
        });
    }

    void sum_line(const std::vector<double>& values, const std::vector<Share>& shares, bool in_view) {
        std::fill(line.begin(), line.end(), WeightedSums{});
        for (const Share& share : shares) {
            const double value = values[share.sample];
            WeightedSums& sums = line[share.pixel];
            sums = {sums.weight + share.weight, sums.value + share.weight * value,
                    sums.magnitude + share.weight * std::abs(value)};
            if (in_view && share.in_view) note_extreme(value);
        }
    }

    void add_line(const Share& share) {
        for (std::size_t pixel = 0; pixel < line.size(); ++pixel) {
            WeightedSums& sums = grid[share.pixel * line.size() + pixel];
            sums = {sums.weight + share.weight * line[pixel].weight, sums.value + share.weight * line[pixel].value,
                    sums.magnitude + share.weight * line[pixel].magnitude};
        }
    }

    void note_extreme(double value) {
        if (!std::isfinite(value)) return;
        least = std::min(least, value);
        greatest = std::max(greatest, value);
    }

    /// Whether most of the field's size is lost in the means.
    [[nodiscard]] bool cancels() const {
        long double excess = 0;
        for (const WeightedSums& sums : grid) {
            if (std::isfinite(sums.magnitude)) excess += sums.magnitude / 2 - std::abs(sums.value);
        }
        return excess > 0;
    }

    std::vector<WeightedSums> line, grid;
    double least = HUGE_VAL, greatest = -HUGE_VAL;
};

}  // namespace

SampledMap read_map(const Slice& slice, const MapShape& shape) {
    const Ruler across(slice.coordinates[shape.across], shape.columns);
    const Ruler up(slice.coordinates[shape.up], shape.rows);
    const bool by_rows = shape.up < shape.across;
    PixelSums sums = by_rows ? PixelSums(slice, shape.up, up, shape.across, across)
                             : PixelSums(slice, shape.across, across, shape.up, up);

    SampledMap sampled{{across.low(), across.high(), up.low(), up.high(), shape.columns}, sums.cancels()};
    HeatMap& map = sampled.map;
    map.values.resize(sums.grid.size());
    for (std::size_t i = 0; i < map.values.size(); ++i) {
        const WeightedSums& pixel = sums.grid[by_rows ? i : i % shape.columns * shape.rows + i / shape.columns];
        map.values[i] = (sampled.is_magnitude ? pixel.magnitude : pixel.value) / pixel.weight;
        sums.note_extreme(map.values[i]);
    }
    if (sampled.is_magnitude) {
        map.low = 0;
    } else if (sums.least <= sums.greatest) {
        map.low = sums.least;
        map.high = sums.greatest;
    }
    return sampled;
}

}  // namespace lozenge::plot
