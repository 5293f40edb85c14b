#include "schemes/diamond/simple_diamond.hpp"

#include <array>
#include <utility>

namespace lozenge {
namespace {

/// Weights of the four input nodes. The lowest corner is stored twice, at the lower end of each edge.
using CornerWeights = std::array<double, 4>;
constexpr CornerWeights bottom_corner{0.5, 0, 0.5, 0};
constexpr CornerWeights left_corner{0, 1, 0, 0};
constexpr CornerWeights right_corner{0, 0, 0, 1};

/// Bilinear in the corners, with top = 4 Z − the other three.
Stencil bilinear_stencil(double along_bottom, double along_left) {
    const double top = along_bottom * along_left;
    const double bottom = (1 - along_bottom) * (1 - along_left) - top;
    return {{1}, {4 * top}, {bottom / 2, along_left - 2 * top, bottom / 2, along_bottom - 2 * top}};
}

}  // namespace

DiamondShape simple_diamond_shape(const Structure& structure, double dx, double dt, Reflection mirror) {
    DiamondShape shape(structure, dx, {.stages = 1, .step = dt}, DiamondShape::Edges::whole, std::move(mirror));
    shape.edge_nodes = {0, 1};
    return shape;
}

LocalSystem simple_diamond_system(const DiamondShape& shape) {
    const int n = shape.fields();
    const auto corner = [&](const CornerWeights& weights) {
        PreciseMatrix reader(n, 4 * n);
        for (int node = 0; node < 4; ++node) {
            reader.middleCols(node * n, n) = weights[node] * (node < 2 ? shape.falling : shape.rising).lift;
        }
        return reader;
    };
    const PreciseMatrix bottom = corner(bottom_corner);
    const PreciseMatrix left = corner(left_corner);
    const PreciseMatrix right = corner(right_corner);
    const PreciseMatrix K_by_dt = (shape.L_tilde + shape.K_tilde) / 2;
    const PreciseMatrix L_by_dx = (shape.L_tilde - shape.K_tilde) / 2;

    LocalSystem system;
    system.fields = n;
    system.x_offsets = {0};
    system.t_offsets = {shape.dt / 2};
    system.A = entries_of(4 * K_by_dt);
    system.E = product(K_by_dt, 2 * bottom + left + right) - product(L_by_dx, right - left);
    system.G.resize(4 * n, 4 * n);
    system.D.setZero(4 * n, n);
    for (const int side : {0, 1}) {
        const PreciseMatrix& store = (side == 0 ? shape.rising : shape.falling).store;
        system.G.middleRows(2 * side * n, n) = product(store, side == 0 ? left : right);
        system.G.middleRows((2 * side + 1) * n, n) = product(store, -(bottom + left + right));
        system.D.middleRows((2 * side + 1) * n, n) = 4 * store;
    }
    describe_edges(shape, system);

    system.stencil = [dx = shape.dx, dt = shape.dt](double x, double t) {
        return bilinear_stencil(t / dt + x / dx, t / dt - x / dx);
    };
    system.corner_stencil = system.stencil(0, 0);
    return system;
}

}  // namespace lozenge
