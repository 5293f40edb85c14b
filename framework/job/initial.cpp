#include <fmt/ranges.h>

#include <algorithm>

#include "job/fields.hpp"
#include "job/given_initial.hpp"
#include "job/interpolation.hpp"
#include "job/physical_fields.hpp"
#include "job/sample_request.hpp"
#include "job/sections.hpp"
#include "problem/focus.hpp"
#include "problem/initial_state.hpp"
#include "problem/scales.hpp"

namespace lozenge::input {
namespace {

const DataCache::Item& cached_data(const Entry& entry, const Values& values, DataCache& data, const Job& job) {
    const SampleRequest request = read_sample_request(entry, values, job.file.parent_path());
    const int dimensions = job.problem.dimensions();
    DataCache::Item& item = data.items[entry.key()];
    if (!item.samples && !item.grid) {
        item.request = request;
        if (dimensions == 1) {
            item.samples = std::make_shared<Samples>(entry.on_behalf([&] { return read_samples(request); }));
        } else {
            item.grid = entry.on_behalf([&] { return read_grid_frame(request, dimensions); });
        }
    }
    if (item.request != request) entry.reject("a scan cannot change which frame is read. Give a fixed time.");
    return item;
}

/// The rise of a field over a period of each axis, or nothing between walls. A derived field has no rise.
std::vector<std::optional<double>> periodic_jumps(const Problem& problem, std::size_t field) {
    std::vector<std::optional<double>> jumps(problem.dimensions());
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        const Boundary& boundary = problem.boundary_along(axis);
        if (boundary.periodic) jumps[axis] = field < boundary.jump.size() ? boundary.jump[field] : 0;
    }
    return jumps;
}

SpaceTimeFunction from_samples(const Entry& entry, const Samples& samples, std::size_t field, Job& job) {
    const std::optional<double> periodic_jump = periodic_jumps(job.problem, field).front();
    Interpolant interpolant = entry.on_behalf([&] { return interpolate(samples, job.problem.mesh, periodic_jump); });
    interpolant.function.name = entry.key();
    job.data_files.push_back({entry.key(), samples.file, samples.digest});
    job.notes.push_back(fmt::format("{}: {} points from {}.", entry.key(), samples.x.size(), samples.description));
    for (const std::string& warning : interpolant.warnings) job.warnings.push_back(entry.key() + ": " + warning);
    return interpolant.function;
}

SpaceTimeFunction from_grid(const Entry& entry, const std::shared_ptr<const GridData>& grid, std::size_t field,
                            Job& job) {
    const std::vector<std::optional<double>> jumps = periodic_jumps(job.problem, field);
    std::vector<AxisOfJob> axes;
    std::vector<std::size_t> counts;
    for (int axis = 0; axis < job.problem.dimensions(); ++axis) {
        axes.push_back({job.problem.mesh_along(axis), jumps[axis]});
        counts.push_back(grid->coordinates(axis).size());
    }
    SpaceTimeFunction function = entry.on_behalf([&] { return interpolate(grid, axes); });
    function.name = entry.key();
    job.data_files.push_back({entry.key(), grid->source().file, grid->digest()});
    job.notes.push_back(
        fmt::format("{}: {} points from {}.", entry.key(), fmt::join(counts, " × "), grid->source().description));
    return function;
}

SpaceTimeFunction read_initial_entry(const Entry& entry, std::size_t index, const Values& values, DataCache& data,
                                     Job& job) {
    if (!entry.is_object() && !entry.is_number() && !entry.is_text()) {
        entry.expect(R"(a number, a formula in x, or data such as {"file": "data.csv"})");
    }
    if (const auto given = data.given.find(entry.key()); given != data.given.end()) {
        if (given->second->function) return given_function(entry, given->second, job);
        require_axes_of_job(entry, *given->second, job.problem.dimensions());
        return job.problem.dimensions() == 1 ? from_samples(entry, given_samples(entry, *given->second), index, job)
                                             : from_grid(entry, given_grid(entry, given->second), index, job);
    }
    // t stands for the start time, so that an exact solution can be copied as it is.
    if (!entry.is_object()) return make_function(entry.key(), values.in_space_time(entry), job.time.start);
    const DataCache::Item& item = cached_data(entry, values, data, job);
    return item.grid ? from_grid(entry, item.grid, index, job) : from_samples(entry, *item.samples, index, job);
}

/// From the fields that are given so far.
void find_focus_and_scales(Job& job) {
    if (job.problem.dimensions() > 1) job.problem.focus = find_focus(job.problem);
    job.problem.scales = find_scales(job.problem, job.time.end);
}

/// The model's own fields come first, since a derived field stands for one that they leave out.
void read_given_fields(const Entry& section, const Values& values, DataCache& data, Job& job) {
    const Structure& structure = job.problem.model->structure();
    job.problem.initial.resize(structure.size());
    const std::vector<std::string> names = all_field_names(structure);
    for (const Entry& entry : section.members()) {
        const int index = field_index(entry, names);
        if (index < structure.size()) job.problem.initial[index] = read_initial_entry(entry, index, values, data, job);
    }
    find_focus_and_scales(job);
    for (const Entry& entry : section.members()) {
        const int index = field_index(entry, names);
        if (index < structure.size()) continue;
        invert_derived_field(entry, index - structure.size(), read_initial_entry(entry, index, values, data, job), job);
    }
}

void apply_default(const Entry& section, int field, const Values& values, Job& job) {
    const Structure& structure = job.problem.model->structure();
    const std::string name = "initial." + structure.fields[field];
    const std::string fallback = structure.initial_defaults.empty() ? "" : structure.initial_defaults[field];
    if (job.problem.initial[field] || fallback.empty() || !structure.evolves(field)) return;
    job.problem.initial[field] =
        make_function(name, values.parse(section, fallback, values.variables()), job.time.start);
    job.notes.push_back(fmt::format("{} is not given, so it is the model's default, {}.", name, fallback));
}

void note_omitted(int field, const ConstraintChain& chain, Job& job) {
    const Structure& structure = job.problem.model->structure();
    if (job.problem.initial[field]) return;
    const char* const fate = contains(chain.solved, field) ? "derived from the other fields, since the PDE fixes it"
                             : structure.evolves(field)
                                 ? "not given, so it is 0"
                                 : "found by the first step, since the PDE fixes it only along the whole domain";
    job.notes.push_back(fmt::format("initial.{} is {}.", structure.fields[field], fate));
}

void read_exact(const Entry& entry, const Values& values, Problem& problem) {
    const Structure& structure = problem.model->structure();
    const int index = field_index(entry, all_field_names(structure));
    const bool derived = index >= structure.size();
    OptionalFunctions& exact = derived ? problem.exact_derived : problem.exact;
    exact.resize(derived ? structure.derived_fields.size() : structure.fields.size());
    exact[derived ? index - structure.size() : index] = make_function(entry.key(), values.in_space_time(entry));
}

}  // namespace

void read_initial(const Entry& root, const Values& values, DataCache& data, Job& job) {
    const Entry section = root.require("initial", R"json({"u": "exp(-x^2)"})json");
    const int fields = job.problem.model->structure().size();
    read_given_fields(section, values, data, job);
    if (const auto exact = root.find("exact")) {
        for (const Entry& entry : exact->members()) read_exact(entry, values, job.problem);
    }
    for (int field = 0; field < fields; ++field) apply_default(section, field, values, job);
    derive_constrained_fields(all_fields, job);
    complete_potentials(section, job);
    // What is still omitted, and no constraint could give, is 0 from here on. Its slope may then give others.
    derive_constrained_fields(constrained_fields(job.problem), job);
    find_focus_and_scales(job);
    const ConstraintChain chain = initial_constraints(job.problem);
    for (int field = 0; field < fields; ++field) note_omitted(field, chain, job);
}

}  // namespace lozenge::input
