#include <algorithm>
#include <cmath>

#include "job/sections.hpp"
#include "schemes/list.hpp"

namespace lozenge::input {
namespace {

/// Beyond any memory, and small enough that no count of bytes overflows.
constexpr std::int64_t most_cells = 1'000'000'000'000;

/// Whether double precision can tell a thousand points apart in a stretch of this length between `a` and `b`.
bool is_resolvable(double length, double a, double b) {
    return std::isnormal(length) && length > 2.3e-13 * std::max(std::abs(a), std::abs(b));
}

Mesh read_faces(const Entry& list, const Values& values) {
    if (!list.is_list() || list.items().size() < 2)
        list.expect("a list of increasing positions that includes both ends, such as [0, 1, 1.5, 2]");
    std::vector<double> faces;
    for (const Entry& item : list.items()) {
        const double face = values.real(item);
        if (!faces.empty() && face <= faces.back())
            item.reject("the faces must increase, but {} follows {}.", face, faces.back());
        if (!faces.empty() && !is_resolvable(face - faces.back(), face, faces.back())) {
            item.reject("double precision cannot resolve a cell of width {} here. Leave this face out.",
                        face - faces.back());
        }
        faces.push_back(face);
    }
    return Mesh::with_faces(std::move(faces));
}

Mesh read_mesh(const Entry& section, const Values& values) {
    section.allow({"domain", "cells", "points", "faces"});
    if (const auto faces = section.find("faces")) {
        for (const char* const key : {"domain", "cells", "points"}) {
            if (const auto other = section.find(key))
                other->reject("mesh.faces already sets the {}. Keep one of the two.", key);
        }
        return read_faces(*faces, values);
    }
    const Entry domain = section.require("domain", "[-30, 30]");
    if (!domain.is_list() || domain.items().size() != 2) domain.expect("a list of the two ends, such as [-30, 30]");
    Mesh mesh{values.real(domain.items()[0]), values.real(domain.items()[1])};
    if (mesh.left >= mesh.right) {
        domain.reject("the left end must be less than the right, but they are {} and {}.", mesh.left, mesh.right);
    }
    const std::optional<Entry> points = section.find("points");
    if (points && section.find("cells")) points->reject("mesh.cells sets the mesh too. Keep one of the two.");
    mesh.of_points = points.has_value();
    const Entry cells = points ? *points : section.require("cells", "200");
    if (values.real(cells) > static_cast<double>(most_cells)) {
        cells.reject("{} cells cannot fit in any memory. Use fewer.", values.real(cells));
    }
    mesh.cells = values.whole(cells, points ? 2 : 1, most_cells);
    if (!is_resolvable(mesh.dx(), mesh.left, mesh.right)) {
        domain.reject("double precision cannot resolve cells of width {} here. Shift or rescale x.", mesh.dx());
    }
    return mesh;
}

TimeSettings read_time(const Entry& section, const Values& values) {
    section.allow({"start", "end", "courant", "step"});
    TimeSettings time;
    if (const auto start = section.find("start")) time.start = values.real(*start);
    const Entry end = section.require("end", "10");
    time.end = values.real(end);
    if (time.end <= time.start) end.reject("must be later than the start, {}, but is {}.", time.start, time.end);
    if (!is_resolvable(time.end - time.start, time.start, time.end)) {
        end.reject("double precision cannot resolve the time from {} to {}. Shift or rescale t.", time.start, time.end);
    }
    if (const auto courant = section.find("courant")) time.courant = values.positive(*courant);
    if (const auto step = section.find("step")) {
        if (time.courant) step->reject("time.courant sets the step too. Keep one of the two.");
        time.step = values.positive(*step);
    }
    return time;
}

/// The options of all the schemes, each once. With "auto" the scheme is not known until later.
std::vector<SchemeOption> all_scheme_options() {
    std::vector<SchemeOption> options;
    for (const Scheme* const scheme : all_schemes()) {
        for (const SchemeOption& option : scheme->traits().options) {
            const auto same = [&](const SchemeOption& other) { return other.key == option.key; };
            if (std::none_of(options.begin(), options.end(), same)) options.push_back(option);
        }
    }
    return options;
}

void read_scheme_option(const Entry& root, const Entry& entry, const SchemeOption& option, SchemeOptions& options) {
    std::vector<std::string> names(option.choices.size());
    std::transform(option.choices.begin(), option.choices.end(), names.begin(),
                   std::mem_fn(&SchemeOption::Choice::name));
    const std::size_t chosen = entry.choice(names);
    const std::string& needs = option.choices[chosen].needs;
    if (!needs.empty() && !root.find(needs))
        entry.reject("needs the {0} solution. Give it under the key \"{0}\".", needs);
    if (chosen > 0) options[option.key] = names[chosen];
}

SchemeSettings read_scheme(const Entry& root, const Entry& section, const Values& values) {
    const std::vector<SchemeOption> options = all_scheme_options();
    std::vector<std::string> keys{"method", "stages"}, methods{"auto"};
    for (const SchemeOption& option : options) keys.push_back(option.key);
    for (const Scheme* const scheme : all_schemes()) methods.emplace_back(scheme->traits().name);
    section.allow(keys);
    SchemeSettings scheme;
    if (const auto method = section.find("method")) scheme.method = scheme_named(methods[method->choice(methods)]);
    if (const auto stages = section.find("stages")) {
        scheme.stages = static_cast<int>(values.whole(*stages, 1, max_stages));
    }
    for (const SchemeOption& option : options) {
        if (const auto entry = section.find(option.key)) read_scheme_option(root, *entry, option, scheme.options);
    }
    return scheme;
}

}  // namespace

void read_settings(const Entry& root, const Values& values, Job& job) {
    job.problem.mesh = read_mesh(root.require("mesh", R"({"domain": [-30, 30], "cells": 200})"), values);
    job.time = read_time(root.require("time", R"({"end": 10})"), values);
    job.problem.start_time = job.time.start;
    if (const auto boundary = root.find("boundary"); boundary && boundary->is_object()) {
        job.problem.boundary.periodic = !boundary->find("left") && !boundary->find("right");
    }
    if (const auto scheme = root.find("scheme")) job.scheme = read_scheme(root, *scheme, values);
    if (const auto checkpoint = root.find("checkpoint")) {
        checkpoint->allow({"every"});
        if (const auto every = checkpoint->find("every")) job.checkpoint_every = values.positive(*every);
    }
}

}  // namespace lozenge::input
