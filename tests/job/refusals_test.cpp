#include <random>
#include <utility>

#include "workspace.hpp"

namespace lozenge {
namespace {

TEST_CASE_FIXTURE(Workspace, "broken text is refused with its line") {
    const auto with_cells = [](const std::string& text) { return replaced(plain_job, R"("cells": 10)", text); };
    std::string many_keys;
    for (int k = 0; k < 10'001; ++k) many_keys += fmt::format(R"("k{}": 0,)", k);
    const std::pair<std::string, const char*> cases[] = {
        {"", "job.json: is empty"},
        {"[1]", "must be one object"},
        {with_cells(R"("cells": 10,)"), "line 3, column 42: broken JSON"},
        {with_cells(R"("cells": 10,)"), "Remove the comma"},
        {with_cells(R"("cells": 10 "a": 1)"), "A comma or a closing bracket is missing"},
        {with_cells(R"("cells": 2*5)"), "formulas need double quotes"},
        {with_cells(R"('cells': 10)"), "straight double quotes"},
        {with_cells(R"("cells": 10 # ten)"), "Comments begin with //"},
        {with_cells(R"("cells": 1e999)"), "line 3"},
        {with_cells("\"cells\": \"\xE9\""), "Save the file as UTF-8"},
        {with_cells(R"("cells": "1\u0000")"), "line 3: a text holds the character"},
        {with_cells("\"cells\": 10,\n\"cells\": 20"), "line 4: mesh.cells: the key is repeated, from line 3"},
        {with_cells(R"("cels": 10)"), R"(job.json: line 3: mesh.cels: unknown key "cels". Did you mean "cells"?)"},
        {with_cells(R"("cells": null)"), "line 3: mesh.cells: must be a number"},
        {plain_job.substr(0, 60), "broken JSON"},
        {plain_job + "}", "line 6"},
        {plain_job + std::string(1, '\0') + "}", "is not a text file"},
        {widened(plain_job, 2, false, true) + "x", "damaged or cut short"},
        {std::string(100'000, '['), "nested deeper than the limit of 32"},
        {with_cells(many_keys), "more keys than the limit"},
        {with_cells('"' + std::string(300, 'k') + "\": 1"), "a key is longer than the limit"},
        {plain_job + std::string(4'000'000, ' ').append(12'000'000, ' '), "larger than the limit of 16 MB"}};
    for (const auto& entry : cases) {
        write("job.json", entry.first);
        check_refusal({}, entry.second);
    }
    std::filesystem::remove(folder / "job.json");
    check_refusal({}, "job.json: cannot be read: No such file");
    std::filesystem::create_directory(folder / "job.json");
    check_refusal({}, "job.json: cannot be read: Is a directory");
}

TEST_CASE_FIXTURE(Workspace, "bad values are refused with their key") {
    const std::pair<Overrides, const char*> cases[] = {
        {{"mesh"}, "--set mesh: there is no \"=\""},
        {{"=1"}, "a name is missing"},
        {{"mesh.domain[2]=1"}, "mesh.domain is a list of 2"},
        {{"mesh[0]=1"}, "mesh is not a list"},
        {{"exact=null"}, "no exact to remove"},
        {{"mesh={"}, "broken JSON"},
        {{"mesh.\xFF=1"}, "UTF-8"},
        {{"mesh.cells=10//2"}, "a value is missing"},
        {{"time=null"}, "time (from --set): is missing"},
        {{"time.end=null"}, "time.end"},
        {{"intial.u=1"}, R"(Did you mean "initial"?)"},
        {{"model=test-medium"}, "model (from --set): must be an object"},
        {{"model.plugin=test-medum"}, R"(Did you mean "test-medium"?)"},
        {{"model.version=1.1"}, "1.10.0"},
        {{"model.parameters.sped=1"}, R"(Did you mean "speed"?)"},
        {{"model.parameters.speed=true"}, "must be a number"},
        {{"model.parameters.speed=x"}, "cannot depend on x or t"},
        {{"model.parameters.stiffness=0"}, "model.parameters.stiffness"},
        {{"model.parameters.stiffness=3 - x"}, "but is 0 at x = 3, t = 0"},
        {{"model.parameters.stiffness=1 - t"}, "must be a number above 0"},
        {{"model.parameters.stiffness=1/x"}, "not finite at x = 0"},
        {{R"(constants={"a": "b", "b": "c", "c": "2*b"})"}, "cycle b -> c -> b"},
        {{R"(constants={"a": "a"})"}, "cycle a -> a"},
        {{R"(constants={"a": "x"})"}, "cannot depend on x"},
        {{R"(constants={"a": "0/0"})"}, "not finite"},
        {{R"(constants={"t": 1})"}, "reserved"},
        {{R"(constants={"a-b": 1})"}, "only letters, digits and _"},
        {{R"(constants={"speed": 1})", "constants.sped=2"}, R"(neither defines nor uses a constant "sped". Did you)"},
        {{"mesh.cells=0"}, "whole number from 1"},
        {{"mesh.cells=10.5"}, "whole number"},
        {{"mesh.cells=1e30"}, "memory"},
        {{"mesh.domain=[1]"}, "a list of the two ends"},
        {{"mesh.domain=[1,1]"}, "the left end must be less"},
        {{"mesh.domain=[-1e308,1e308]"}, "cannot resolve"},
        {{"mesh.domain=[1e15,1e15+1]"}, "cannot resolve"},
        {{"time.start=2"}, "line 4: time.end: must be later than the start"},
        {{"time.courant=0"}, "must be positive"},
        {{"time.courant=1", "time.step=1"}, "Keep one of the two"},
        {{"scheme.stages=9"}, "from 1 to 8"},
        {{"scheme.method=dimond"}, R"(Did you mean "diamond"?)"},
        {{"scheme.start=exact"}, "needs the exact solution"},
        {{"boundary=dirichlet"}, R"(must be "periodic")"},
        {{"boundary={}"}, R"(must be "periodic")"},
        {{"boundary.jump.u=1", "boundary.left.u=0"}, "has no walls"},
        {{"boundary.jump.u=t"}, "cannot depend on t"},
        {{"boundary.absorb=1"}, "layers lie inside walls"},
        {{"boundary.left.u=0", "boundary.absorb=3"}, "from 0 to 2"},
        {{"boundary.left.u*v=0"}, "must be linear"},
        {{"boundary.left.u+floor(v)=0"}, "must be linear"},
        {{"boundary.left.t*u=0"}, "cannot depend on t"},
        {{"boundary.left.u-u=0"}, "involves no field"},
        {{"boundary.left.u-1=0"}, "Move that term"},
        {{"boundary.left.u/0=0"}, "not finite"},
        {{"boundary.left.u_y=0"}, R"(unknown name "u_y")"},
        {{"boundary.left.v_x=0"}, "does not make v_x a fixed combination of its fields"},
        {{"boundary.left.u=sin(t)/t"}, "not finite at x = 0, t = 0"},
        {{"damping=0.1"}, "a rate per field"},
        {{"damping.w=0.1"}, "no term w_t"},
        {{"damping.v=log(x)"}, "not finite at x = 0"},
        {{"initial.U=0"}, R"(unknown field "U". Did you mean "u"?)"},
        {{"initial.u=[1,2]"}, "a formula in x, or data"},
        {{"initial.u=2x"}, "initial.u (from --set): an operator is missing"},
        {{"initial.flux=0"}, "flux alone does not fix v and w"},
        {{"output=a.nc"}, "must be an object"},
        {{"output=[]"}, "from 1 to 100"},
        {{R"(output=[{}, {"file": "./job.nc"}])"}, "output[0] writes ./job.nc too"},
        {{"output.file="}, "the name of a file"},
        {{"output.every=-1"}, "must be positive"},
        {{"output.fields=[u,flx]"}, R"(Did you mean "flux"?)"},
        {{"output.fields=[u,u]"}, "listed twice"},
        {{"output.points=corner"}, R"(Did you mean "corners"?)"},
        {{"output.points=1"}, "from 2"},
        {{"output.points=[1,5]"}, "output.points[1] (from --set): 5 lies outside"},
        {{"checkpoint.every=0"}, "must be positive"},
        {{"scan.c=[1]"}, "full key"},
        {{"scan.constants.c=[1]"}, "neither defines nor uses"},
        {{"scan.mesh.cels=[1]"}, R"(Did you mean "cells"?)"},
        {{"scan.mseh.cells=[1]"}, R"(Did you mean "mesh"?)"},
        {{"scan.time.end=[1]"}, "cannot be scanned"},
        {{"scan.initial.u=[]"}, "a list of values"},
        {{"scan.initial.u=[1,1]"}, "twice"},
        {{R"(scan.initial.u={"from": 0, "to": 1, "count": 1001})",
          R"(scan.initial.v={"from": 0, "to": 1, "count": 1000})"},
         "more points than the limit"}};
    for (const auto& entry : cases) check_refusal(entry.first, entry.second);
}

TEST_CASE_FIXTURE(Workspace, "a damaged job is read or refused, and nothing else") {
    const std::string job = replaced(plain_job, R"("initial": {})",
                                     R"("initial": {"u": "x^2"}, "boundary": {"left": {"u": 1}}, "output": [{}],
                                        "scan": {"mesh.domain[0]": [1, 2]})");
    const std::string_view letters = "{}[]\",:.-0e9x \\\xC3";
    std::mt19937 random(4);
    int refused = 0;
    for (int trial = 0; trial < 1000; ++trial) {
        std::string text = job;
        text.replace(random() % text.size(), random() % 3, random() % 2, letters[random() % letters.size()]);
        write("job.json", text);
        try {
            (void)load();
        } catch (const Refusal& refusal) {
            CHECK(std::string(refusal.what()).starts_with((folder / "job.json").string()));
            ++refused;
        }
    }
    CHECK(refused > 500);
}

}  // namespace
}  // namespace lozenge
