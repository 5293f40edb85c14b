#include "schemes/cell_grid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/lost_detail.hpp"

namespace lozenge {

CellGrid::CellGrid(Mesh mesh, int stages, const std::vector<double>& jumps, std::shared_ptr<Neighbours> neighbours,
                   Geometry geometry)
    : mesh_(std::move(mesh)),
      r_(stages),
      rule_(stages),
      polynomials_(stages),
      neighbours_(std::move(neighbours)),
      geometry_(geometry) {
    for (const double x : jumps) {
        faces_at_jumps_.push_back(mesh_.nearest_face(x));
        // With one stage, the nodes about the face before reach across this one too.
        if (stages == 1) faces_at_jumps_.push_back(faces_at_jumps_.back() - 1);
    }
    std::sort(faces_at_jumps_.begin(), faces_at_jumps_.end());
}

std::vector<double> CellGrid::coordinates(int /*axis*/, PointRange points) const {
    const std::int64_t first_cell = points.first / r_;
    const std::vector<double> x =
        cell_points(mesh_, rule_.nodes, first_cell, (points.first + points.count + r_ - 1) / r_);
    const auto begin = x.begin() + (points.first - first_cell * r_);
    return {begin, begin + points.count};
}

std::vector<double> CellGrid::weights(PointRange points) const {
    std::vector<double> found(points.count);
    std::int64_t cell = points.first / r_;
    std::int64_t node = points.first % r_;
    for (double& weight : found) {
        weight = mesh_.width(cell) * rule_.weights[node];
        if (geometry_.is_radial()) weight *= geometry_.weight(mesh_.position(cell, rule_.nodes[node]));
        if (++node < r_) continue;
        node = 0;
        ++cell;
    }
    return found;
}

FieldValues CellGrid::with_weighted_fluxes(FieldValues values) const {
    const std::vector<double> x = coordinates(0, points_of(strip()));
    for (int f = 0; f < std::ssize(values); ++f) {
        if (!contains(geometry_.fluxes, f)) continue;
        for (std::size_t p = 0; p < x.size(); ++p) values[f][p] *= geometry_.weight(x[p]);
    }
    return values;
}

// The conditions on a wall are for the physical fields. Those at an origin hold for the weighted fluxes too.
double CellGrid::wall_term(const SkewIntegral& integral, const Problem& problem, Side side, State inside,
                           double t) const {
    const double weight = geometry_.weight(mesh_.end(side));
    if (weight == 0) return integral.out_to_wall(problem, side, inside, t);
    for (int f = 0; f < std::ssize(inside); ++f) {
        if (contains(geometry_.fluxes, f)) inside[f] /= weight;
    }
    return weight * integral.out_to_wall(problem, side, inside, t);
}

// A block takes its cells and the face on the right of each. The ends of the domain belong to the first and the last.
// In a radial geometry J zᵀL (z_x + (power/x) P z) = yᵀL y_x, where y is z with J times each flux.
std::vector<double> CellGrid::skew_sums(const Problem& problem, const std::vector<double>& matrix, int /*axis*/,
                                        double t, const FieldValues& physical, int threads) const {
    const FieldValues weighted = geometry_.is_radial() ? with_weighted_fluxes(physical) : FieldValues();
    const FieldValues& values = geometry_.is_radial() ? weighted : physical;
    const SkewIntegral integral(matrix, polynomials_);
    const Strip own = strip();
    const State first = polynomials_.state_at_end(values, 0, Side::left);
    const State last = polynomials_.state_at_end(values, own.count - 1, Side::right);
    State from_left = first, from_right = last;
    neighbours_ ? neighbours_->exchange(from_left, from_right) : from_left.swap(from_right);

    std::vector<double> sums(blocks());
    for_each_block(*this, threads, [&](std::int64_t index) {
        const std::int64_t begin = block(index).first - own.first;
        const std::int64_t end = begin + block(index).count;
        sums[index] = integral.over_cells(values, begin, end);
        if (own.first + end == mesh_.cells) return;
        const State beyond = end == own.count ? from_right : polynomials_.state_at_end(values, end, Side::left);
        sums[index] += integral.across_face(polynomials_.state_at_end(values, end - 1, Side::right), beyond);
    });
    const bool ends_mesh = own.end() == mesh_.cells;
    if (problem.boundary.periodic) {
        if (ends_mesh) sums.back() += integral.across_seam(problem.boundary.jump, last, from_right);
        return sums;
    }
    if (own.first == 0) sums.front() -= wall_term(integral, problem, Side::left, first, t);
    if (ends_mesh) sums.back() += wall_term(integral, problem, Side::right, last, t);
    return sums;
}

std::vector<double> CellGrid::detail_weights_about(std::int64_t face) const {
    // The narrower cell sets the scale, since the nodes in the wider one cannot show finer detail anyway.
    const double width = std::min(mesh_.width(face - 1), mesh_.width(face));
    std::vector<double> positions = coordinates(0, {face * r_ - nodes_before_face(), r_ + 2});
    for (double& position : positions) position = (position - mesh_.position(face)) / width;
    return detail_weights(positions);
}

std::vector<FieldDetail> CellGrid::details(FieldSet fields, const FieldValues& values) const {
    std::vector<FieldDetail> found(values.size());
    std::vector<int> watched;
    for (int f = 0; f < std::ssize(values); ++f) {
        if (!contains(fields, f)) continue;
        watched.push_back(f);
        const auto [low, high] = std::minmax_element(values[f].begin(), values[f].end());
        found[f] = {*low, *high};
    }
    const Strip own = strip();
    std::vector<double> weights;
    for (std::int64_t face = 1; face * r_ - nodes_before_face() + r_ + 2 <= own.count * r_; ++face) {
        if (std::binary_search(faces_at_jumps_.begin(), faces_at_jumps_.end(), own.first + face)) continue;
        if (weights.empty() || mesh_.unequal) weights = detail_weights_about(own.first + face);
        for (const int f : watched) {
            const double* const about_face = &values[f][face * r_ - nodes_before_face()];
            const double lost = std::abs(std::inner_product(weights.begin(), weights.end(), about_face, 0.0));
            if (lost <= found[f].lost) continue;
            found[f].lost = lost;
            found[f].x = mesh_.position(own.first + face);
        }
    }
    return found;
}

double CellGrid::plain_loss() const { return lozenge::plain_loss(r_); }

}  // namespace lozenge
