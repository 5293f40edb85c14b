#include <algorithm>

#include "job/physical_fields.hpp"
#include "problem/initial_state.hpp"
#include "problem/probes.hpp"

namespace lozenge::input {

void derive_constrained_fields(FieldSet candidates, Job& job) {
    const Problem given = job.problem;
    const Structure& structure = given.model->structure();
    FieldSet unknown = 0;
    FieldSet wanted = 0;
    for (int f = 0; f < structure.size(); ++f) {
        if (given.initial[f] || (structure.evolves(f) && !contains(candidates, f))) continue;
        unknown |= only_field(f);
        wanted |= structure.evolves(f) ? only_field(f) : 0;
    }
    if (wanted == 0) return;
    const ConstraintChain whole = follow_constraints(given, directions_of(unknown, structure.size()));
    for (int f = 0; f < structure.size(); ++f) {
        if (!contains(wanted & whole.solved, f)) continue;
        ConstraintChain chain = whole;
        while (chain.links.back().directions.row(f).isZero(0)) chain.links.pop_back();
        // Newton's method stays at 0 if that is the answer, or if there are two roots alike, as for a² + b² = 1. The
        // field then counts as omitted, and a constraint that it breaks will name it.
        if (initial_state(given, chain, probe_positions(given, 1024)).col(f).isZero(0)) continue;
        const auto evaluate = [given, chain, f](std::size_t count, const double* x, const double* /*t*/,
                                                double* values) {
            const Matrix state = initial_state(given, chain, {x, count * given.dimensions()});
            std::copy_n(state.col(f).data(), count, values);
        };
        const std::string name = "initial." + structure.fields[f];
        job.problem.initial[f] = {name + " (derived)", evaluate, true, false};
        job.notes.push_back(name + " is derived from the other fields, since the PDE ties it to them.");
    }
}

}  // namespace lozenge::input
