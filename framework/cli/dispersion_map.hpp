// The paper's map h as a table and a figure.
#pragma once

#include <vector>

#include "cli/data_table.hpp"
#include "output/figure.hpp"
#include "problem/plane_waves.hpp"
#include "schemes/paper_map.hpp"

namespace lozenge::cli {

/// The map h for one PDE, at several Courant numbers.
struct MapStudy {
    const Structure* structure = nullptr;
    Matrix jacobian;
    double dx = 0;
    std::vector<double> courants;

    /// The images of the four sides of the square, and the preimages of the PDE's real roots.
    [[nodiscard]] DataTable table(int points) const;
    [[nodiscard]] plot::Figure figure() const;
};

}  // namespace lozenge::cli
