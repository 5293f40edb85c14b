#include "output/plot_slice.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace lozenge::plot {
namespace {

/// The samples of a curve within one pixel's width: the first, least, greatest and last, and whether any is missing.
class Bucket {
public:
    void add(double x, double y) {
        has_gap_ = has_gap_ || !std::isfinite(y);
        if (!std::isfinite(y)) return;
        if (empty_) kept_.fill({x, y});
        empty_ = false;
        if (y < kept_[1].second) kept_[1] = {x, y};
        if (y > kept_[2].second) kept_[2] = {x, y};
        kept_[3] = {x, y};
    }

    void move_to(Curve& curve) {
        std::sort(kept_.begin(), kept_.end());
        for (std::size_t i = 0; i < kept_.size() && !empty_; ++i) {
            if (i > 0 && kept_[i] == kept_[i - 1]) continue;
            curve.x.push_back(kept_[i].first);
            curve.y.push_back(kept_[i].second);
        }
        if (has_gap_) {
            curve.x.push_back(NAN);
            curve.y.push_back(NAN);
        }
        *this = {};
    }

private:
    std::array<std::pair<double, double>, 4> kept_{};
    bool empty_ = true;
    bool has_gap_ = false;
};

}  // namespace

Slice Slice::at(std::size_t coordinate, std::size_t rank) const {
    Slice part = *this;
    part.coordinates[coordinate].fix_at_rank(rank);
    return part;
}

std::vector<std::size_t> first_indices(const Slice& slice) {
    std::vector<std::size_t> indices;
    indices.reserve(slice.coordinates.size());
    for (const Coordinate& each : slice.coordinates) indices.push_back(each.index_in_file(each.begin()));
    return indices;
}

std::vector<double> read_ranks(const Slice& slice, std::vector<std::size_t> indices, std::size_t along,
                               std::size_t first, std::size_t count) {
    const Coordinate& coordinate = slice.coordinates[along];
    std::size_t least = coordinate.index_in_file(first);
    std::size_t most = least;
    for (std::size_t rank = first; rank < first + count; ++rank) {
        least = std::min(least, coordinate.index_in_file(rank));
        most = std::max(most, coordinate.index_in_file(rank));
    }
    indices[along] = least;
    const std::vector<double> stored = slice.file->line(slice.variable, indices, along, most - least + 1);
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i) values[i] = stored[coordinate.index_in_file(first + i) - least];
    return values;
}

Curve read_curve(const Slice& slice, std::size_t along) {
    const Coordinate& coordinate = slice.coordinates[along];
    const Ruler ruler(coordinate, 1500);
    Curve curve;
    Bucket bucket;
    double current = 0;
    in_pieces(coordinate, [&](std::size_t first, std::size_t count) {
        const std::vector<double> x = coordinate.values(first, count);
        const std::vector<double> y = read_ranks(slice, first_indices(slice), along, first, count);
        for (std::size_t i = 0; i < count; ++i) {
            const double pixel = std::floor(ruler.position(x[i]));
            if (pixel != current) bucket.move_to(curve);
            current = pixel;
            bucket.add(x[i], y[i]);
        }
    });
    bucket.move_to(curve);
    return curve;
}

}  // namespace lozenge::plot
