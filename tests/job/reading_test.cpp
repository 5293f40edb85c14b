#include <cmath>
#include <numbers>
#include <thread>

#include "schemes/list.hpp"
#include "workspace.hpp"

namespace lozenge {
namespace {

TEST_CASE_FIXTURE(Workspace,
                  "a slope on a wall stands for the field that the PDE makes it, unless a constant has its name") {
    const auto coefficients = [&](Overrides overrides) {
        overrides.emplace_back("model.parameters.speed=4");  // So w = 4 u_x.
        return load(overrides).problem.boundary.left.front().coefficients;
    };
    CHECK(coefficients({"boundary.left.u_x - 0.5*u=0"}) == std::vector{-0.5, 0.0, 0.25});
    CHECK(coefficients({"boundary.x.left.1.5*u_x=0"}) == std::vector{0.0, 0.0, 0.375});
    CHECK(coefficients({"constants.u_x=3", "boundary.left.u_x*v=0"}) == std::vector{0.0, 3.0, 0.0});
}

TEST_CASE_FIXTURE(Workspace, "a job's defaults") {
    const Job job = load();
    CHECK(job.time.start == 0);
    CHECK_FALSE((job.time.courant || job.time.step || job.scheme.stages));
    CHECK(job.scheme.method == nullptr);
    CHECK(job.scheme.options.empty());
    CHECK(job.problem.boundary.periodic);
    CHECK(job.checkpoint_every == 60);
    CHECK(job.outputs.at(0).file == "job.nc");
    CHECK(job.outputs.at(0).fields == std::vector<std::string>{"u", "v", "w", "flux"});
    CHECK(job.problem.initial[0].value()(1.5, 0) == 3);
    CHECK(job.notes == std::vector<std::string>{"initial.u is not given, so it is the model's default, 2*x.",
                                                "initial.v is not given, so it is 0.",
                                                "initial.w is derived from the other fields, since the PDE fixes it."});
}

TEST_CASE_FIXTURE(Workspace, "the log says that a constant does not set the parameter of its name") {
    const std::string constant = R"(constants={"speed": 2})";
    const Job job = load({constant});
    CHECK(job.problem.model->structure().L[2] == 1);
    CHECK(job.notes.at(0) == "model.parameters.speed is not given, so it is 1: the constant speed does not set it.");
    CHECK(load({constant, "model.parameters.speed=speed"}).notes == load().notes);
}

TEST_CASE_FIXTURE(Workspace, "every key reaches its field") {
    write("job.json", R"json({
      "$schema": "job.schema.json",
      "model": {"plugin": "test-medium", "version": "1.10", "parameters": {"stiffness": "1 + x^2*t", "speed": "a"}},
      "constants": {"c": "a*b", "a": "b - 1", "b": 3},  // Out of order.
      "mesh": {"domain": ["-pi", "c"], "cells": 1.2e2},
      "time": {"start": 1, "end": "c", "step": "1/8"},  /* Δt */
      "scheme": {"method": "simple-diamond", "stages": "0.1*3*10", "start": "exact", "solver": "newton"},
      "boundary": {"left": {"u": 0}, "right": {"w - (a*u + v)/4": "x*sin(a*t)"}, "absorb": 1},
      "damping": {"v": "x/10", "w": 0},
      "initial": {"u": "x + t", "w": 2, "flux": 7},
      "exact": {"v": "x*t"},
      "output": [{"every": 0.5, "points": "corners"}, {"file": "b.nc", "fields": ["flux", "u"], "points": [2, "-pi"]},
                 {"file": "c.nc", "points": "c"}],
      "checkpoint": {"every": 5}})json");
    const Job job = load();
    const Problem& problem = job.problem;
    CHECK(problem.model->structure().L[2] == 2);
    CHECK(problem.varying_parameters.at(0).value()(2, 1.5) == 7);
    CHECK_FALSE(problem.varying_parameters.at(1));
    CHECK(problem.mesh.left == -std::numbers::pi);
    CHECK(problem.mesh.right == 6);
    CHECK(problem.mesh.cells == 120);
    CHECK(problem.start_time == 1);
    CHECK(job.time.end == 6);
    CHECK(job.time.step == 0.125);
    CHECK(job.scheme.method == scheme_named("simple-diamond"));
    CHECK(job.scheme.stages == 3);
    CHECK(job.scheme.options.at("start") == "exact");
    CHECK(job.scheme.options.at("solver") == "newton");
    CHECK_FALSE(problem.boundary.periodic);
    CHECK(problem.boundary.layer(Side::right).width == 1);
    const WallCondition& robin = problem.boundary.right.at(0);
    CHECK(robin.coefficients == std::vector<double>{-0.5, -0.25, 1});
    CHECK(robin.value(6, 1) == doctest::Approx(6 * std::sin(2)).epsilon(1e-14));
    CHECK(robin.rate(6, 1) == doctest::Approx(12 * std::cos(2)).epsilon(1e-14));
    CHECK(problem.boundary.left.at(0).rate.is_constant());
    CHECK(problem.damping.at(1).value()(5, 0) == 0.5);
    CHECK_FALSE(problem.damping.at(1).value().depends_on_t);
    CHECK(problem.initial[0].value()(2, 99) == 3);
    CHECK(problem.initial[1].value()(0, 0) == doctest::Approx(-3.5).epsilon(1e-14));  // flux = −v w
    CHECK(problem.exact.at(1).value()(2, 3) == 6);
    CHECK(job.outputs.at(0).every == 0.5);
    CHECK(job.outputs.at(0).points.kind == OutputPoints::Kind::corners);
    CHECK(job.outputs.at(1).fields == std::vector<std::string>{"flux", "u"});
    CHECK(job.outputs.at(1).points.positions == std::vector<double>{2, -std::numbers::pi});
    CHECK(job.outputs.at(2).points.count == 6);
    CHECK(job.checkpoint_every == 5);
}

TEST_CASE_FIXTURE(Workspace, "a job reads the same however it was saved") {
    const std::string clean = load().text;
    for (const std::string& form : saved_forms("// A comment\n" + plain_job)) {
        write("job.json", form);
        CHECK(load().text == clean);
    }
    write("job.json",
          "// Latin-1: Schr\xF6"
          "dinger\n" +
              plain_job);
    CHECK(load().text == clean);
}

TEST_CASE_FIXTURE(Workspace, "--set") {
    CHECK(load({"mesh.cells=1.2e2"}).problem.mesh.cells == 120);
    CHECK(load({"mesh.domain=[-pi, max(1, 2)]"}).problem.mesh.right == 2);
    CHECK(load({"mesh.domain[1]=8", "mesh.domain.0 = 1/2"}).problem.mesh.length() == 7.5);
    CHECK(load({"model.version=1.10"}).text.find(R"("version":"1.10")") != std::string::npos);
    CHECK(load({"boundary=periodic", "boundary.jump.v=3"}).problem.boundary.jump == std::vector<double>{0, 3, 0});
    CHECK(load({"boundary.left.0.5*u=1"}).problem.boundary.left.at(0).coefficients[0] == 0.5);
    CHECK(load({"time.step=1", "time.step=null"}).text == load().text);
    CHECK(load({"constants.k=3", "initial.v=k"}).problem.initial[1].value()(0, 0) == 3);
    CHECK(load({"output.file=out/a.nc"}).outputs.at(0).file == "out/a.nc");

    write("job.json", replaced(plain_job, R"("end": 2)", R"("end": 2, "courant": 1)"));
    const TimeSettings time = load({"time.step=0.1"}).time;
    CHECK(time.step == 0.1);
    CHECK_FALSE(time.courant);
}

TEST_CASE_FIXTURE(Workspace, "a long chain of constants needs no deep recursion") {
    std::string constants;
    for (int k = 9000; k > 0; --k) constants += fmt::format(R"("c{}": "c{} + 1", )", k, k - 1);
    write("job.json", replaced(plain_job, R"("time")", R"("constants": {)" + constants + R"("c0": 0}, "time")"));
    CHECK(load({"time.end=c9000"}).time.end == 9000);
}

TEST_CASE_FIXTURE(Workspace, "the points of a scan") {
    write("data.csv", "x,u\n0,1\n4,1\n");
    const Job job = load({R"(scan={"constants.c": {"from": 0.18, "to": 0.28, "count": 2}, "initial.v": [5, "2*3"]})",
                          "scan.constants.c.count=201", "model.parameters.speed=c", "initial.u.file=data.csv"});
    std::filesystem::remove(folder / "data.csv");
    CHECK(job.scan.at(0).name == "c");
    CHECK(job.scan.at(1).name == "initial_v");
    CHECK(scan_size(job) == 402);
    for (int i = 0; i <= 200; ++i) CHECK(job.scan[0].values[i] == (1800 + 5 * i) / 1e4);
    CHECK(scan_values(job, 81) == std::vector<double>{0.2, 6});

    Job first;
    std::thread other([&] { first = scan_point(job, 0); });
    const Job point = scan_point(job, 81);
    other.join();
    CHECK(first.problem.model->structure().L[2] == 0.18);
    CHECK(point.problem.model->structure().L[2] == 0.2);
    CHECK(point.problem.initial[1].value()(0, 0) == 6);
    CHECK(point.scan.empty());

    const Job partly_bad = load({"scan.model.parameters.stiffness=[1,-1]"});
    CHECK_THROWS_AS((void)scan_point(partly_bad, 1), Refusal);
}

TEST_CASE("differences between jobs") {
    const auto differences = job_differences(R"({"a": {"n": 120, "m": [1, 2]}, "b": "x", "$schema": "s"})",
                                             R"({"c": {"d": 1}, "b": "x", "a": {"m": [1, 3], "n": 1.2e2}})");
    REQUIRE(differences.size() == 2);
    CHECK(differences[0].key + differences[0].before + differences[0].after == "a.m[1]23");
    CHECK(differences[1].key + differences[1].before + differences[1].after == "c.dnothing1");
}

TEST_CASE("a scan with its keys in another order is another scan") {
    const std::string scan = R"({"scan": {"a": [1, 2], "b": [3, 4]}})";
    CHECK(job_differences(scan, scan).empty());
    const auto differences = job_differences(scan, R"({"scan": {"b": [3, 4], "a": [1, 2]}})");
    REQUIRE(differences.size() == 1);
    CHECK(differences[0].before + differences[0].after == R"(["a","b"]["b","a"])");
}

}  // namespace
}  // namespace lozenge
