// The grid of the schemes that collocate in x: the r Gauss nodes of each cell. A slab is a cell.
#pragma once

#include <memory>

#include "problem/cell_rule.hpp"
#include "schemes/grid.hpp"
#include "schemes/skew_integral.hpp"

namespace lozenge {

class CellGrid final : public Grid {
public:
    /// The solution has a corner at each of `jumps` in the medium, which is no loss of detail. With no `neighbours`
    /// this process holds every cell.
    CellGrid(Mesh mesh, int stages, const std::vector<double>& jumps = {},
             std::shared_ptr<Neighbours> neighbours = nullptr, Geometry geometry = {});

    [[nodiscard]] std::vector<std::int64_t> shape() const override { return {mesh_.cells * r_}; }
    [[nodiscard]] std::vector<double> coordinates(int axis, PointRange points) const override;
    [[nodiscard]] std::vector<double> weights(PointRange points) const override;
    [[nodiscard]] std::vector<std::pair<std::string, std::int64_t>> counts() const override {
        return {{"cells", mesh_.cells}, {"stages", r_}};
    }

    [[nodiscard]] std::int64_t slabs() const override { return mesh_.cells; }
    [[nodiscard]] std::int64_t slabs_per_block() const override { return cells_per_block; }
    [[nodiscard]] double slab_start(std::int64_t slab) const override {
        return slab == mesh_.cells ? mesh_.right : mesh_.position(slab);
    }
    [[nodiscard]] std::int64_t slab_of(double position) const override { return mesh_.cell_of(position); }
    [[nodiscard]] Strip strip() const override { return neighbours_ ? neighbours_->strip() : Strip{0, mesh_.cells}; }

    [[nodiscard]] std::vector<double> skew_sums(const Problem& problem, const std::vector<double>& matrix, int axis,
                                                double t, const FieldValues& physical, int threads) const override;
    /// From the r + 2 nodes about each face inside the strip.
    [[nodiscard]] std::vector<FieldDetail> details(FieldSet fields, const FieldValues& values) const override;
    [[nodiscard]] double plain_loss() const override;

private:
    /// With each flux multiplied by the weight J.
    [[nodiscard]] FieldValues with_weighted_fluxes(FieldValues values) const;
    [[nodiscard]] double wall_term(const SkewIntegral& integral, const Problem& problem, Side side, State inside,
                                   double t) const;
    [[nodiscard]] int nodes_before_face() const { return (r_ + 2) / 2; }
    [[nodiscard]] std::vector<double> detail_weights_about(std::int64_t face) const;

    Mesh mesh_;
    int r_;
    CellRule rule_;
    CellPolynomials polynomials_;
    std::vector<std::int64_t> faces_at_jumps_;
    std::shared_ptr<Neighbours> neighbours_;
    Geometry geometry_;
};

}  // namespace lozenge
