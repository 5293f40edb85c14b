#include <algorithm>
#include <cmath>

#include "job/sections.hpp"
#include "schemes/integrator.hpp"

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
    section.allow({"domain", "cells", "faces"});
    if (const auto faces = section.find("faces")) {
        for (const char* const key : {"domain", "cells"}) {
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
    const Entry cells = section.require("cells", "200");
    if (values.real(cells) > static_cast<double>(most_cells)) {
        cells.reject("{} cells cannot fit in any memory. Use fewer.", values.real(cells));
    }
    mesh.cells = values.whole(cells, 1, most_cells);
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

SchemeSettings read_scheme(const Entry& section, const Values& values) {
    section.allow({"method", "stages", "start", "solver"});
    SchemeSettings scheme;
    if (const auto method = section.find("method")) {
        scheme.method = static_cast<Method>(method->choice({"auto", "diamond", "simple-diamond", "box"}));
    }
    if (const auto stages = section.find("stages")) {
        scheme.stages = static_cast<int>(values.whole(*stages, 1, max_stages));
    }
    if (const auto start = section.find("start")) {
        scheme.start = static_cast<Start>(start->choice({"initial", "exact", "euler"}));
    }
    if (const auto solver = section.find("solver")) {
        scheme.solver = static_cast<Solver>(solver->choice({"fast", "newton"}));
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
    if (const auto scheme = root.find("scheme")) job.scheme = read_scheme(*scheme, values);
    if (const auto checkpoint = root.find("checkpoint")) {
        checkpoint->allow({"every"});
        if (const auto every = checkpoint->find("every")) job.checkpoint_every = values.positive(*every);
    }
}

}  // namespace lozenge::input
