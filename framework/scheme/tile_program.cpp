#include "scheme/tile_program.hpp"

#include <algorithm>
#include <utility>

#include "scheme/tolerances.hpp"

namespace lozenge {

TileProgram::TileProgram(const LocalSystem& system, const ReducedSystem& reduced, const Forcing& forcing,
                         const Background& background)
    : point_order_(reduced.point_order) {
    plan_.points = system.points();
    plan_.input_count = system.inputs();
    plan_.output_count = system.outputs();
    plan_.Y_count = static_cast<int>(reduced.read_entries.size());
    plan_.inputs = take_slots(plan_.input_count);
    plan_.Y = take_slots(plan_.Y_count);
    plan_.outputs = take_slots(plan_.output_count);
    z_slots_.assign(system.fields, take_slots(plan_.points));
    for (int k = 0; k < static_cast<int>(reduced.read_fields.size()); ++k) {
        z_slots_[reduced.read_fields[k]] = plan_.Y + k * plan_.points;
    }
    for (int field = 0; field < system.fields; ++field) F_slots_.push_back(take_slots(plan_.points));

    const std::array<int, 2> g_at = plan_products(system, reduced);
    const Matrix linear_part = background.jacobian - forcing.constant_damping();
    const double stiffness = plan_remainders(system, reduced, linear_part, g_at);
    plan_.noise = round_off * (1 + plan_.gain * stiffness);  // Subtracting H₀ Y leaves round-off in g.
    plan_.least_rate = reduced.read_fields.size() == 1 ? least_scalar_rate : least_rate;
    // In a uniform medium with H₀ ≠ 0, g stays small only near Y = 0, so the first step over Y is a true rate.
    const OptionalFunctions& coefficients = forcing.coefficients();
    const bool uniform =
        std::none_of(coefficients.begin(), coefficients.end(), [](const auto& one) { return one.has_value(); });
    plan_.least_first_rate = uniform && stiffness > 0 ? plan_.least_rate : least_rate;
    plan_.floor = 16 * round_off * background.amplitude;
}

int TileProgram::take_slots(std::size_t count) {
    return std::exchange(slot_count_, slot_count_ + static_cast<int>(count));
}

TileProduct TileProgram::pack(const PreciseMatrix& matrix, int from, int to, int base) {
    const auto rows = static_cast<int>(matrix.rows());
    const auto columns = static_cast<int>(matrix.cols());
    std::vector<double>& entries = entries_.emplace_back();
    for (int first = 0, end = 0; first < rows; first = end) {
        end += block_rows(rows - first);
        for (int column = 0; column < columns; ++column) {
            for (int row = first; row < end; ++row) entries.push_back(static_cast<double>(matrix(row, column)));
        }
    }
    return {rows, columns, entries.data(), from, to, base};
}

Steps<Butterfly> TileProgram::keep(std::vector<Butterfly> butterflies) {
    const std::vector<Butterfly>& kept = butterflies_.emplace_back(std::move(butterflies));
    return {kept.data(), static_cast<int>(kept.size())};
}

std::array<int, 2> TileProgram::plan_products(const LocalSystem& system, const ReducedSystem& reduced) {
    const int unit = system.inputs();
    const bool has_constant = !reduced.stages.col(unit).isZero(0);
    const Folding inputs(system.inputs(), system.mirrored_inputs);
    const Folding remainders(reduced.written_entries, system.mirrored_stages, unit + 1);
    const Folding Y(reduced.read_entries, system.mirrored_stages);
    const Folding outputs(system.outputs(), system.mirrored_outputs);
    const Modes all_stages = Folding(system.unknowns(), {}).modes[0];
    const int stages_at = take_slots(system.unknowns());
    PreciseMatrix PQ(plan_.Y_count, reduced.stages.cols());
    for (int k = 0; k < plan_.Y_count; ++k) PQ.row(k) = reduced.stages.row(reduced.read_entries[k]);

    std::array<int, 2> data_at{}, g_at{}, first_Y_at{}, Y_at{}, outputs_at{};
    Vector gains = Vector::Zero(plan_.Y_count);
    for (const int part : {0, 1}) {
        // The data and g lie side by side, so that (U W) is one product.
        Modes columns = inputs.modes[part];
        data_at[part] = take_slots(columns.size());
        if (has_constant) {
            columns.push_back({unit, unit, 1});
            unit_slots_.push_back(take_slots(1));
        }
        g_at[part] = take_slots(remainders.modes[part].size());
        first_Y_at[part] = take_slots(Y.modes[part].size());
        Y_at[part] = take_slots(Y.modes[part].size());
        outputs_at[part] = take_slots(outputs.modes[part].size());

        const PreciseMatrix Q = in_modes(PQ, Y.modes[part], remainders.modes[part]);
        plan_.P[part] = pack(in_modes(PQ, Y.modes[part], columns), data_at[part], first_Y_at[part]);
        plan_.Q[part] = pack(Q, g_at[part], Y_at[part], first_Y_at[part]);
        for (int row = 0; row < Q.rows(); ++row)
            gains[Y.modes[part][row].a] += static_cast<double>(Q.row(row).cwiseAbs().sum());
        columns.insert(columns.end(), remainders.modes[part].begin(), remainders.modes[part].end());
        plan_.UW[part] = pack(in_modes(reduced.outputs, outputs.modes[part], columns), data_at[part], outputs_at[part]);

        // The constant term need not be symmetric, so both parts have it. The stages are not folded, and count it once.
        PreciseMatrix stages = in_modes(reduced.stages, all_stages, columns);
        if (has_constant && part == 1) stages.col(static_cast<Eigen::Index>(inputs.modes[part].size())).setZero();
        plan_.stages[part] = pack(stages, data_at[part], stages_at, part == 0 ? -1 : stages_at);
    }
    plan_.gain = gains.lpNorm<Eigen::Infinity>();
    plan_.fold_inputs = keep(inputs.fold(plan_.inputs, data_at, system.inputs()));
    plan_.unfold_first_Y = keep(Y.unfold(first_Y_at, plan_.Y));
    plan_.unfold_Y = keep(Y.unfold(Y_at, plan_.Y));
    plan_.unfold_outputs = keep(outputs.unfold(outputs_at, plan_.outputs));
    return g_at;
}

double TileProgram::plan_remainders(const LocalSystem& system, const ReducedSystem& reduced, const Matrix& linear_part,
                                    std::array<int, 2> g_at) {
    double stiffness = 0;
    std::vector<LinearTerm> first_terms;
    for (const int component : reduced.written_fields) {
        first_terms.push_back({F_slots_[component], plan_.Y, 0});
        for (const int field : reduced.read_fields) {
            const LinearTerm term{F_slots_[component], z_slots_[field], linear_part(component, field)};
            stiffness = std::max(stiffness, std::abs(term.factor));
            if (first_terms.back().factor == 0) {
                first_terms.back() = term;
            } else if (term.factor != 0) {
                further_terms_.push_back(term);
            }
        }
    }
    const auto term_at = [&](int entry) {
        const LinearTerm& term = first_terms[entry / plan_.points];
        return LinearTerm{term.F + entry % plan_.points, term.Y + entry % plan_.points, term.factor};
    };
    for (const Butterfly& step : Folding(reduced.written_entries, system.mirrored_stages).fold(0, g_at, plan_.points)) {
        const LinearTerm a = term_at(step.a);
        const LinearTerm b = step.b < 0 ? LinearTerm{-1, -1, 0} : term_at(step.b);
        fold_g_.push_back({{a.F, b.F, step.sum, step.difference, step.count}, a.Y, b.Y, a.factor, b.factor});
    }
    plan_.further_terms = {further_terms_.data(), static_cast<int>(further_terms_.size())};
    plan_.fold_g = {fold_g_.data(), static_cast<int>(fold_g_.size())};
    return stiffness;
}

}  // namespace lozenge
