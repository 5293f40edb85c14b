// The fault that a model is most likely to bring to several dimensions: an energy that forgets a slope.
//
// The energy is ∫ S − ½ Σ_a zᵀL_a ∂_a z. Let s be a field that does not evolve, that the L_a tie only to fields that
// do, and that S holds only as ½ H s². Its row of the PDE is (Σ_a L_a ∂_a z)_s = H s, so after an integration by parts
// it adds −½ H s² to the density. A model may scale its energy, but by one factor for all such fields.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "plugins/host/checks.hpp"

namespace lozenge {
namespace {

/// Whether the field is such an s, by the Hessian at one point.
bool is_plain_slope(const Structure& structure, const Columns& hessian, int s) {
    const int n = structure.size();
    if (structure.evolves(s) || contains(structure.nonlinear, s)) return false;
    bool is_tied = false;
    for (int f = 0; f < n; ++f) {
        if ((hessian[s * n + f][0] != 0) != (f == s)) return false;
        for (int axis = 0; axis < structure.dimensions(); ++axis) {
            if (structure.L_along(axis)[s * n + f] == 0) continue;
            if (!structure.evolves(f)) return false;
            is_tied = true;
        }
    }
    return is_tied;
}

/// The second derivative of the energy along a slope, over that of S.
struct SlopeWeight {
    int field;
    double ratio;
    double error;  ///< A bound on what rounding adds to the ratio.
};

SlopeWeight weight_of_slope(const Model& model, const ModelOutput& energy, const Inputs& point, int s, double H) {
    // The step makes the slope's share of S about 1,000 times S itself, so that the other terms do not drown it.
    const double S = probe(model, potential_quantity, {point})[0][0];
    const double step = std::sqrt(2000 * std::abs(S / H));
    Points line(3, point);
    for (int k = 0; k < 3; ++k) line[k][s] = (k - 1) * step;
    const std::vector<double> e = probe(model, energy, line)[0];
    const double unit = H * step * step;
    return {s, (e[0] - 2 * e[1] + e[2]) / unit, 1e-9 * (std::abs(e[0]) + std::abs(e[2])) / std::abs(unit)};
}

}  // namespace

Fault check_energy(const Model& model, const Points& points) {
    const Structure& structure = model.structure();
    const auto own = std::find(structure.invariants.begin(), structure.invariants.end(), "energy");
    if (structure.dimensions() == 1 || own == structure.invariants.end()) return std::nullopt;
    const ModelOutput energy{ModelOutput::Kind::invariant, static_cast<int>(own - structure.invariants.begin())};
    for (const Inputs& point : points) {
        const Columns hessian = probe(model, hessian_quantity, {point});
        std::optional<SlopeWeight> first;
        for (int s = 0; s < structure.size(); ++s) {
            if (!is_plain_slope(structure, hessian, s)) continue;
            const SlopeWeight weight = weight_of_slope(model, energy, point, s, hessian[s * structure.size() + s][0]);
            if (!first) first = weight;
            if (!(std::abs(weight.ratio - first->ratio) > weight.error + first->error)) continue;
            return fmt::format(
                "the energy has {:.6g} times the term of S in {}^2, but {:.6g} times that in {}^2, so it is not "
                "conserved. It must hold the slopes along every axis.",
                first->ratio, structure.fields[first->field], weight.ratio + 0.0, structure.fields[s]);
        }
    }
    return std::nullopt;
}

}  // namespace lozenge
