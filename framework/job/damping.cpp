// The job's key "damping". Its rates add to any that the equation has itself.
#include <fmt/ranges.h>

#include <algorithm>

#include "job/fields.hpp"
#include "job/sections.hpp"

namespace lozenge::input {
namespace {

void add_rate(int field, double factor, const SpaceTimeFunction& rate, Problem& problem) {
    problem.damping.resize(problem.model->structure().size());
    const std::optional<SpaceTimeFunction> earlier = problem.damping[field];
    SpaceTimeFunction& sum = problem.damping[field].emplace(rate);
    if (!earlier && factor == 1) return;
    sum.evaluate = [=](std::size_t count, const double* x, const double* t, double* values) {
        std::vector<double> so_far(count);
        if (earlier) earlier->evaluate(count, x, t, so_far.data());
        rate.evaluate(count, x, t, values);
        for (std::size_t p = 0; p < count; ++p) values[p] = so_far[p] + factor * values[p];
    };
    sum.depends_on_x = rate.depends_on_x || (earlier && earlier->depends_on_x);
    sum.depends_on_t = rate.depends_on_t || (earlier && earlier->depends_on_t);
}

/// Nothing for a rate of 0.
std::optional<SpaceTimeFunction> rate_in(const Entry& entry, const Values& values) {
    const formula::Formula rate = values.in_space_time(entry);
    if (rate.constant() == 0.0) return std::nullopt;
    return make_function(entry.key(), rate);
}

void damp_fields(const Entry& section, const Values& values, Job& job) {
    const Structure& structure = job.problem.model->structure();
    for (const auto& [entry, field, part] : field_entries(section, own_fields(structure))) {
        const std::optional<SpaceTimeFunction> rate = rate_in(entry, values);
        if (!rate) continue;
        if (!structure.evolves(field)) {
            entry.reject("the PDE has no term {0}_t, so {0} cannot be damped. Damp a field that evolves.",
                         entry.name());
        }
        require_finite_at_start(entry, *rate, job);
        add_rate(field, 1, *rate, job.problem);
    }
}

/// The name by which a job gives this row's rate. A row for psi_re goes by psi.
std::string name_of_damped(const DampedField& row, const Notation& notation) {
    for (const Unknown& unknown : notation.unknowns) {
        const bool is_complex = std::ranges::count(notation.complex_fields, unknown.name, &ComplexField::name) > 0;
        if (is_complex && row.name.starts_with(unknown.name + "_") &&
            (row.name.ends_with("_re") || row.name.ends_with("_im")))
            return row.name.substr(0, row.name.rfind('_'));
    }
    return row.name;
}

void damp_unknown(const Entry& entry, const Values& values, Job& job) {
    const Structure& structure = job.problem.model->structure();
    std::vector<std::string> names;
    std::vector<DampedField> rows;
    for (const DampedField& row : structure.notation.damped) {
        const std::string name = name_of_damped(row, structure.notation);
        if (std::ranges::count(names, name) == 0) names.push_back(name);
        if (name == entry.name()) rows.push_back(row);
    }
    if (names.empty()) entry.reject("the multisymplectic form of this equation has no field that a rate can damp.");
    if (rows.empty()) {
        entry.reject("{} cannot be damped in this equation. A rate r turns f_t into f_t + r*f, and f may be: {}.",
                     entry.name(), fmt::join(names, ", "));
    }
    const std::optional<SpaceTimeFunction> rate = rate_in(entry, values);
    if (!rate) return;
    require_finite_at_start(entry, *rate, job);
    for (const DampedField& row : rows)
        add_rate(find_named(own_fields(structure), row.field).value().parts.front(), row.factor, *rate, job.problem);
}

}  // namespace

void read_damping(const Entry& root, const Values& values, Job& job) {
    const std::optional<Entry> section = root.find("damping");
    if (!section) return;
    if (!section->is_object()) section->expect(R"(an object with a rate per field, such as {"v": 0.1})");
    if (job.problem.model->structure().notation.unknowns.empty()) return damp_fields(*section, values, job);
    for (const Entry& entry : section->members()) damp_unknown(entry, values, job);
}

}  // namespace lozenge::input
