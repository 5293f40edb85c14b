#include "job/relax.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "analysis/meter.hpp"
#include "plugins/host/field_names.hpp"
#include "problem/energy_balance.hpp"

namespace lozenge {
namespace {

std::vector<NamedField> state_fields(const Structure& structure) {
    const std::vector<NamedField> known = named_fields(structure);
    std::vector<NamedField> fields;
    if (structure.notation.unknowns.empty()) {
        for (int field = 0; field < structure.size(); ++field) {
            if (structure.evolves(field)) fields.push_back(known[field]);
        }
    }
    for (const Unknown& unknown : structure.notation.unknowns) {
        std::string name = unknown.name;
        for (int order = 0; order < unknown.order; ++order, name += order == 1 ? "_t" : "t") {
            const std::optional<NamedField> real = find_named(known, name + "_re");
            const std::optional<NamedField> imaginary = find_named(known, name + "_im");
            if (const std::optional<NamedField> whole = find_named(known, name)) {
                fields.push_back(*whole);
            } else if (real && imaginary) {
                fields.push_back({name, {real->parts.front(), imaginary->parts.front()}});
            }
        }
    }
    return fields;
}

}  // namespace

std::vector<std::string> initial_data_names(const Job& job) {
    return names_of(state_fields(job.problem.model->structure()));
}

namespace input {
namespace {

std::vector<std::string> holdable_names(const Problem& problem) {
    std::vector<std::string> names;
    for (const Quantity& quantity : measured_quantities(problem)) {
        if (quantity.kind != Quantity::Kind::energy && quantity.kind != Quantity::Kind::error)
            names.push_back(quantity.name);
    }
    return names;
}

std::vector<RelaxSettings::Held> read_held(const Entry& section, const Values& values, const Problem& problem) {
    if (!section.is_list() && !section.is_object())
        section.expect(R"(an object such as {"mass": 1}, or a list of names such as ["mass"])");
    const std::vector<std::string> known = holdable_names(problem);
    const std::vector<Entry> entries = section.is_list() ? section.items() : section.members();
    std::vector<RelaxSettings::Held> held;
    held.reserve(entries.size());
    for (const Entry& entry : entries) {
        const std::string& name = section.is_list() ? entry.text() : entry.name();
        if (name == "energy") entry.reject("the energy is what is made least, so it cannot be held. Leave it out.");
        if (std::ranges::count(known, name) == 0) {
            entry.reject("the model has no invariant \"{:.80}\". Hold one of these: {}.", name, fmt::join(known, ", "));
        }
        if (std::ranges::count(held, name, &RelaxSettings::Held::name) > 0)
            entry.reject("{} is listed twice. Remove one.", name);
        const bool is_own = section.is_list() || entry.is_null();
        held.push_back({name, is_own ? std::nullopt : std::optional(values.real(entry))});
    }
    return held;
}

RelaxSettings read_relax_settings(const Entry& section, const Values& values, const Problem& problem) {
    constexpr std::int64_t most_iterations = 1'000'000'000;
    if (!section.is_object()) section.expect(R"(an object, such as {"hold": {"mass": 1}})");
    section.allow({"hold", "tolerance", "max_iterations"});
    RelaxSettings settings;
    if (const auto hold = section.find("hold")) settings.held = read_held(*hold, values, problem);
    if (const auto tolerance = section.find("tolerance")) {
        settings.tolerance = values.positive(*tolerance);
        if (settings.tolerance >= 1) tolerance->expect("a share of the state's size below 1, such as 1e-8");
    }
    if (const auto most = section.find("max_iterations"))
        settings.most_iterations = values.whole(*most, 1, most_iterations);
    return settings;
}

/// A state of least energy is one of the equation without its losses, frozen at the start.
void freeze_problem(Job& job) {
    Problem& problem = job.problem;
    const std::vector<std::string> causes = causes_of_energy_change(problem);
    const auto has = [&](const char* cause) { return std::ranges::count(causes, cause) > 0; };
    if (has("damping")) job.notes.emplace_back("The damping plays no part in a state of least energy.");
    if (has("absorbing layers")) {
        job.notes.emplace_back("The absorbing layers play no part in a state of least energy, but their walls do.");
    }
    bool varies = has("time-dependent parameters");
    std::ranges::fill(problem.damping, std::nullopt);
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        Boundary& boundary = problem.boundary_along(axis);
        boundary.layers = {};
        for (const Side side : both_sides) {
            for (const WallCondition& condition : boundary.wall(side)) varies = varies || condition.value.depends_on_t;
        }
    }
    if (varies) job.notes.push_back(fmt::format("What depends on t is taken at the start, t = {}.", job.time.start));
}

/// By default a result holds all that a later job needs, and has another name than that of the job's run.
void fit_outputs_to_state(const Entry& root, Job& job) {
    const Structure& structure = job.problem.model->structure();
    const std::vector<NamedField> known = named_fields(structure);
    int wanted = 0;
    for (const Unknown& unknown : structure.notation.unknowns) wanted += unknown.order;
    if (std::ssize(state_fields(structure)) < wanted) {
        job.warnings.emplace_back(
            "model: its form cannot give every rate of its unknowns, so the result lacks some of the initial data for "
            "a run.");
    }
    const std::optional<Entry> section = root.find("output");
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        OutputSettings& output = job.outputs[i];
        const std::optional<Entry> entry = section && section->is_list() ? section->items()[i] : section;
        if (output.points.kind == OutputPoints::Kind::corners) {
            entry.value().reject("a relaxed state has no \"corners\". Leave `points` out, or give a count.");
        }
        if (!output.names_file) output.file = job.file.stem().string() + "-relaxed.nc";
        if (entry && entry->find("fields")) continue;
        for (const NamedField& field : state_fields(structure)) {
            for (const int part : field.parts) {
                if (std::ranges::count(output.fields, known[part].name) == 0) output.fields.push_back(known[part].name);
            }
        }
    }
}

}  // namespace

bool describes_run(const Entry& root) {
    const std::optional<Entry> time = root.find("time");
    return time && time->find("end");
}

std::optional<std::string> set_run_aside(Document& document) {
    if (document.root().find("stop")) document.remove("stop");
    const std::optional<Entry> output = document.root().find("output");
    if (!output) return std::nullopt;
    if (!describes_run(document.root())) {
        for (const Entry& entry : output->is_list() ? output->items() : std::vector{*output}) {
            if (const auto times = entry.is_object() ? entry.find("times") : std::nullopt)
                times->reject("a relaxed state has one frame, and the job has no time.end for a run. Leave this out.");
        }
        return std::nullopt;
    }
    document.remove("output");
    return "The job's output belongs to its run, and is not used for the relaxed state.";
}

TimeSettings time_without_run(const Entry& root, const Values& values) {
    TimeSettings time;
    if (const auto section = root.find("time")) {
        section->allow({"start", "end", "courant", "step"});
        if (const auto start = section->find("start")) time.start = values.real(*start);
    }
    time.end = time.start + std::max(1.0, std::abs(time.start));
    return time;
}

void read_relax(const Entry& root, const Values& values, Job& job) {
    const std::optional<Entry> section = root.find("relax");
    if (section) job.relax = read_relax_settings(*section, values, job.problem);
    if (!job.is_to_relax) {
        if (!section) return;
        job.notes.emplace_back(
            "The job's relax is not used: this starts from the initial data as they stand. To start from the relaxed "
            "state, relax the job first, and give the result as the initial data.");
        return;
    }
    // The scheme, whose nodes the state will lie on, is chosen as for a run of this many natural times.
    constexpr double typical_duration = 100;
    if (!describes_run(root)) {
        job.time.end = job.time.start + std::max(typical_duration * job.problem.scales.time, std::abs(job.time.start));
    }
    freeze_problem(job);
    fit_outputs_to_state(root, job);
}

}  // namespace input
}  // namespace lozenge
