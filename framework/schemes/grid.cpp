#include "schemes/grid.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/parallel.hpp"

namespace lozenge {

std::int64_t Grid::points() const {
    const std::vector<std::int64_t> sizes = shape();
    return std::accumulate(sizes.begin(), sizes.end(), std::int64_t{1}, std::multiplies<>());
}

std::vector<double> Grid::positions(PointRange points) const {
    const std::vector<std::int64_t> sizes = shape();
    if (sizes.size() == 1) return coordinates(0, points);
    std::vector<double> all;
    all.reserve(sizes.size() * points.count);
    std::int64_t stride = 1;  // From a point to the next along the axis.
    for (int axis = 0; axis < std::ssize(sizes); stride *= sizes[axis++]) {
        const std::vector<double> along = coordinates(axis, {0, sizes[axis]});
        std::int64_t index = points.first / stride % sizes[axis], repeats = points.first % stride;
        for (std::int64_t point = 0; point < points.count; ++point) {
            all.push_back(along[index]);
            if (++repeats < stride) continue;
            repeats = 0;
            if (++index == sizes[axis]) index = 0;
        }
    }
    return all;
}

PointRange Grid::points_of(Strip slabs) const {
    const std::int64_t per_slab = points() / this->slabs();
    return {slabs.first * per_slab, slabs.count * per_slab};
}

std::int64_t Grid::blocks() const { return (strip().count + slabs_per_block() - 1) / slabs_per_block(); }

Strip Grid::block(std::int64_t index) const {
    const std::int64_t first = strip().first + index * slabs_per_block();
    return {first, std::min(slabs_per_block(), strip().end() - first)};
}

bool Grid::has_points_of(const Grid& other) const {
    if (shape() != other.shape() || counts() != other.counts()) return false;
    for (std::int64_t slab = 0; slab <= slabs(); ++slab) {
        if (slab_start(slab) != other.slab_start(slab)) return false;
    }
    return true;
}

void for_each_block(const Grid& grid, int threads, const std::function<void(std::int64_t)>& task) {
    constexpr std::int64_t least_blocks_to_share = 8;
    const std::int64_t blocks = grid.blocks();
    run_in_parallel(blocks, blocks >= least_blocks_to_share ? threads : 1,
                    [&](std::int64_t block, int) { task(block); });
}

}  // namespace lozenge
