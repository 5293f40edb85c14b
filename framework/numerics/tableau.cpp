#include "numerics/tableau.hpp"

#include <utility>

namespace lozenge {

Tableau::Tableau(Nodes nodes) : c(std::move(nodes)), M(c.size(), c.size()) {
    const Nodes all = with_origin(c);
    const std::vector<long double> at_end = lagrange_values(all, 1);
    d.assign(at_end.begin() + 1, at_end.end());
    for (int i = 0; i < M.rows(); ++i) {
        const std::vector<long double> slopes = lagrange_slopes(all, c[i]);
        for (int k = 0; k < M.cols(); ++k) M(i, k) = slopes[k + 1];
    }
}

Tableau gauss_tableau(int stages) { return Tableau(gauss_rule(stages).nodes); }

}  // namespace lozenge
