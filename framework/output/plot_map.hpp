// A heat map of a variable of any size. It is read in pieces, and every sample counts.
#pragma once

#include "output/plot_slice.hpp"

namespace lozenge::plot {

struct MapShape {
    std::size_t across = 0, up = 0;  ///< Coordinates.
    std::size_t columns = 0, rows = 0;
};

struct SampledMap {
    HeatMap map;  ///< Its colour bar spans the samples.
    /// The values oscillate within a pixel and would cancel, so these are means of |value|.
    bool is_magnitude = false;
};

/// Each pixel is a mean over its neighbourhood, with a triangular weight that leaves next to no aliasing. Samples are
/// joined by straight lines, except that each of a discrete coordinate has its own band.
[[nodiscard]] SampledMap read_map(const Slice& slice, const MapShape& shape);

}  // namespace lozenge::plot
