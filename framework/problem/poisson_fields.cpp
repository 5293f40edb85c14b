#include "problem/poisson_fields.hpp"

#include <optional>

#include "problem/probes.hpp"

namespace lozenge {

std::vector<PoissonField> find_poisson_fields(const Problem& problem) {
    const Structure& structure = problem.model->structure();
    const int n = structure.size();
    const Matrix hessians = generic_hessians(problem);
    std::vector<PoissonField> found;
    for (int f = 0; f < n; ++f) {
        if (structure.evolves(f)) continue;
        const Matrix dependence = hessians.col(f).reshaped(n, hessians.rows() / n);
        std::optional<PoissonField> row;
        bool is_one = true;
        for (int g = 0; g < n; ++g) is_one = is_one && (structure.evolves(g) || dependence.row(g).isZero(0));
        for (int axis = 0; axis < problem.dimensions(); ++axis) {
            for (int g = 0; g < n; ++g) {
                if (structure.L_along(axis)[f * n + g] == 0) continue;
                is_one = is_one && !structure.evolves(g);
                if (!row) row = {f, axis, g};
            }
        }
        if (is_one && row) found.push_back(*row);
    }
    return found;
}

}  // namespace lozenge
