// The part of a variable that a picture shows, and how to read it in pieces.
#pragma once

#include "output/figure.hpp"
#include "output/plot_coordinate.hpp"

namespace lozenge::plot {

/// A variable, with the part of each of its coordinates that is shown.
struct Slice {
    const NetcdfReader* file = nullptr;
    NetcdfReader::Variable variable;
    std::vector<Coordinate> coordinates;

    /// The same, at one sample of a coordinate.
    [[nodiscard]] Slice at(std::size_t coordinate, std::size_t rank) const;
};

[[nodiscard]] std::vector<std::size_t> first_indices(const Slice& slice);
/// The values at some ranks of one coordinate, and at `indices` of the others.
[[nodiscard]] std::vector<double> read_ranks(const Slice& slice, std::vector<std::size_t> indices, std::size_t along,
                                             std::size_t first, std::size_t count);

/// The values along one coordinate, at the first rank shown of each other. Where samples are denser than a picture can
/// show, the curve keeps their extremes, and so looks as the whole would.
[[nodiscard]] Curve read_curve(const Slice& slice, std::size_t along);

}  // namespace lozenge::plot
