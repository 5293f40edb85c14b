#include <algorithm>

#include "job/fields.hpp"
#include "job/given_initial.hpp"
#include "job/interpolation.hpp"
#include "job/physical_fields.hpp"
#include "job/sample_request.hpp"
#include "job/sections.hpp"
#include "problem/initial_state.hpp"
#include "problem/scales.hpp"

namespace lozenge::input {
namespace {

/// t stands for the start time, so that an exact solution can be copied as it is.
SpaceTimeFunction at_start(const std::string& name, const formula::Formula& value, double start) {
    SpaceTimeFunction function = make_function(name, value);
    if (!function.depends_on_t) return function;
    function.depends_on_t = false;
    function.evaluate = [general = function.evaluate, start](std::size_t count, const double* x, const double*,
                                                             double* values) {
        constexpr std::size_t block = 256;
        double t[block];
        std::fill_n(t, block, start);
        for (std::size_t i = 0; i < count; i += block) general(std::min(block, count - i), x + i, t, values + i);
    };
    return function;
}

const Samples& cached_samples(const Entry& entry, const Values& values, DataCache& data, const Job& job) {
    const SampleRequest request = read_sample_request(entry, values, job.file.parent_path());
    DataCache::Item& item = data.items[entry.key()];
    if (!item.samples) {
        item = {request, std::make_shared<Samples>(entry.on_behalf([&] { return read_samples(request); }))};
    }
    if (item.request != request) entry.reject("a scan cannot change which frame is read. Give a fixed time.");
    return *item.samples;
}

SpaceTimeFunction from_samples(const Entry& entry, const Samples& samples, double jump, Job& job) {
    const std::optional<double> periodic_jump = job.problem.boundary.periodic ? std::optional(jump) : std::nullopt;
    Interpolant interpolant = entry.on_behalf([&] { return interpolate(samples, job.problem.mesh, periodic_jump); });
    interpolant.function.name = entry.key();
    job.data_files.push_back({entry.key(), samples.file, samples.digest});
    job.notes.push_back(fmt::format("{}: {} points from {}.", entry.key(), samples.x.size(), samples.description));
    for (const std::string& warning : interpolant.warnings) job.warnings.push_back(entry.key() + ": " + warning);
    return interpolant.function;
}

SpaceTimeFunction read_initial_entry(const Entry& entry, std::size_t index, const Values& values, DataCache& data,
                                     Job& job) {
    if (!entry.is_object() && !entry.is_number() && !entry.is_text()) {
        entry.expect(R"(a number, a formula in x, or data such as {"file": "data.csv"})");
    }
    const std::vector<double>& jumps = job.problem.boundary.jump;
    const double jump = index < jumps.size() ? jumps[index] : 0;
    if (const auto given = data.given.find(entry.key()); given != data.given.end()) {
        return given->second->function ? given_function(entry, given->second, job)
                                       : from_samples(entry, given_samples(entry, *given->second), jump, job);
    }
    return entry.is_object() ? from_samples(entry, cached_samples(entry, values, data, job), jump, job)
                             : at_start(entry.key(), values.in_space_time(entry), job.time.start);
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
    job.problem.scales = find_scales(job.problem, job.time.end);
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
    job.problem.initial[field] = at_start(name, values.parse(section, fallback, {"x", "t"}), job.time.start);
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
    job.problem.scales = find_scales(job.problem, job.time.end);
    const ConstraintChain chain = initial_constraints(job.problem);
    for (int field = 0; field < fields; ++field) note_omitted(field, chain, job);
}

}  // namespace lozenge::input
