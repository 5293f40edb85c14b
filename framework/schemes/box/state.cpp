#include "schemes/box/state.hpp"

#include <algorithm>

namespace lozenge {
namespace {

template <class Parts, class Visit>
void visit_cell_by_cell(const Parts& parts, Visit visit) {
    for (std::size_t block = 0; block < parts.front()->size(); ++block) {
        for (Eigen::Index cell = 0; cell < (*parts.front())[block].rows(); ++cell) {
            for (auto* const part : parts) {
                for (Eigen::Index k = 0; k < (*part)[block].cols(); ++k) visit((*part)[block](cell, k));
            }
        }
    }
}

}  // namespace

std::vector<double> block_positions(const Mesh& mesh, const BoxShape& shape, std::size_t block, int times) {
    std::vector<double> x;
    const Eigen::Index end = std::min(first_cell_of(block + 1), mesh.cells);
    for (int time = 0; time < times; ++time) {
        for (const long double node : shape.c) {
            for (Eigen::Index cell = first_cell_of(block); cell < end; ++cell)
                x.push_back(mesh.position(cell, static_cast<double>(node)));
        }
    }
    return x;
}

Vector block_widths(const Mesh& mesh, std::size_t block) {
    Vector widths(std::min(cells_per_box_block, mesh.cells - first_cell_of(block)));
    for (Eigen::Index k = 0; k < widths.size(); ++k) widths[k] = mesh.width(first_cell_of(block) + k);
    return widths;
}

Matrix block_weights(const Problem& problem, const BoxShape& shape, std::size_t block) {
    if (!problem.geometry.is_radial()) return {};
    const Mesh& mesh = problem.mesh;
    Matrix weights(std::min(cells_per_box_block, mesh.cells - first_cell_of(block)), shape.r + 1);
    for (Eigen::Index k = 0; k < weights.rows(); ++k) {
        const Eigen::Index cell = first_cell_of(block) + k;
        for (int i = 0; i < shape.r; ++i)
            weights(k, i) = problem.geometry.weight(mesh.position(cell, static_cast<double>(shape.c[i])));
        weights(k, shape.r) = problem.geometry.weight(mesh.position(cell));
        weights.row(k) /= problem.geometry.weight(mesh.position(cell + 1));
    }
    return weights;
}

std::vector<double> pack_cells(const std::vector<const BoxBlocks*>& parts) {
    std::vector<double> values;
    visit_cell_by_cell(parts, [&](double value) { values.push_back(value); });
    return values;
}

void unpack_cells(const std::vector<double>& values, const std::vector<BoxBlocks*>& parts) {
    auto next = values.begin();
    visit_cell_by_cell(parts, [&](double& value) { value = *next++; });
}

}  // namespace lozenge
