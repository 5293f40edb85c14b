#include <doctest/doctest.h>
#include <fcntl.h>
#include <netcdf.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <future>
#include <lozenge/simulation.hpp>
#include <nlohmann/json.hpp>

namespace {

using namespace lozenge;
using Json = nlohmann::json;
namespace fs = std::filesystem;

const std::string breather_text = R"json({
    "model": {"plugin": "sine-gordon"},
    "constants": {"s": "sqrt(1/2)"},
    "mesh": {"domain": [-30, 30], "cells": 120},
    "time": {"end": 4},
    "initial": {"u": 0, "v": "4*s/cosh(s*x)"},
    "exact": {"u": "4*atan(sin(s*t)/cosh(s*x))"},
    "output": {"every": 0.5}
})json";
const JobInput breather = JobInput::from_json(breather_text);
const std::string a_scan = R"(scan={"constants.s": [0.6, 0.7]})";

double breather_v(double x) { return 4 * std::sqrt(0.5) / std::cosh(std::sqrt(0.5) * x); }

/// An empty current folder.
struct Scratch {
    Scratch() {
        REQUIRE(mkdtemp(folder.data()) != nullptr);
        fs::current_path(folder);
    }
    ~Scratch() {
        std::error_code ignored;
        fs::current_path(before, ignored);
        fs::remove_all(folder, ignored);
    }
    fs::path before = fs::current_path();
    std::string folder = fs::temp_directory_path() / "lozenge-test-XXXXXX";
};

Json program(const std::string& arguments) {
    std::ofstream("job") << breather_text;
    const std::string command = "'" LOZENGE_BUILD_DIR "/bin/lozenge' " + arguments + " job --json -q > report";
    REQUIRE(std::system(command.c_str()) == 0);  // NOLINT(bugprone-command-processor,cert-env33-c)
    return Json::parse(std::ifstream("report"));
}

void check_same_as_file(const Dataset& dataset, const char* name) {
    int file = 0;
    int variables = 0;
    int attributes = 0;
    REQUIRE(nc_open(name, NC_NOWRITE, &file) == NC_NOERR);
    nc_inq(file, nullptr, &variables, &attributes, nullptr);
    CHECK(std::ssize(dataset.variables) == variables);
    CHECK(std::ssize(dataset.attributes) == attributes);
    for (const auto& [key, variable] : dataset.variables) {
        int id = 0;
        REQUIRE(nc_inq_varid(file, key.c_str(), &id) == NC_NOERR);
        if (variable.type == Dataset::Variable::Type::text) continue;
        std::vector<double> stored(variable.values.size());
        REQUIRE(nc_get_var_double(file, id, stored.data()) == NC_NOERR);
        CHECK(std::memcmp(stored.data(), variable.values.data(), stored.size() * sizeof(double)) == 0);
    }
    nc_close(file);
}

const std::vector<double>& u_of(const Result& result) { return result.outputs.at(0).variables.at("u").values; }

template <class Action>
Refusal refusal_of(const Action& action) {
    try {
        (void)action();
    } catch (const Refusal& refusal) {
        return refusal;
    }
    return Refusal("nothing was refused");
}

Refusal refusal_with(const Options& options) {
    return refusal_of([&] { return run(breather, options); });
}

double final_error(const Options& options) {
    Simulation simulation(breather, options);
    simulation.advance_to(4);
    return simulation.quantities().at("error_u");
}

TEST_CASE_FIXTURE(Scratch, "the library gives the program's bits and reports") {
    Json expected = program("run");
    const Result result = run(breather);
    check_same_as_file(result.outputs.at(0), "job.nc");
    CHECK(result.outputs[0].variables.at("u").dimensions == std::vector<std::string>{"time", "x"});
    CHECK(std::get<std::string>(result.outputs[0].attributes.at("plugin_origin")) == "shipped");
    const Json report = Json::parse(result.report);
    expected["seconds"] = report["seconds"];
    expected["checkpoint"] = expected["outputs"][0]["file"] = nullptr;
    CHECK(report == expected);

    program("scan -o scan.nc --set '" + a_scan + "'");
    check_same_as_file(scan(breather, {.set = {a_scan}}).outputs.at(0), "scan.nc");
    CHECK(Json::parse(check(breather, {.output = "job.nc"})) == program("check"));
    CHECK(Json::parse(dispersion(breather)) == program("dispersion"));
    CHECK(Json::parse(converge(breather, {.levels = 2}))["rows"][1]["error_u"] ==
          program("converge --levels 2")["rows"][1]["error_u"]);
}

TEST_CASE("stepping gives a run's last frame, whatever the stops") {
    const Result result = run(breather);
    auto simulation = Simulation::from_json(breather_text);
    const std::vector<double> x = simulation.coordinate("x");
    CHECK(x == result.outputs[0].variables.at("x").values);
    CHECK(simulation.field("v")[x.size() / 2] == doctest::Approx(breather_v(x[x.size() / 2])).epsilon(1e-4));
    for (int k = 1; k <= 37; ++k) REQUIRE(simulation.advance_to(4.0 * k / 37));
    const std::vector<double> u = simulation.field("u");
    CHECK(std::equal(u.rbegin(), u.rend(), u_of(result).rbegin()));
    const double exact = 4 * std::atan(std::sin(4 * std::sqrt(0.5)) / std::cosh(0.3 * std::sqrt(0.5)));
    CHECK(simulation.field("u", std::vector{0.3}).at(0) == doctest::Approx(exact).epsilon(1e-3));

    for (const double t : {3.0, 5.0, std::nan("")}) CHECK_THROWS_AS(simulation.advance_to(t), Refusal);
    CHECK_THROWS_AS((void)simulation.field("u", std::vector{31.0}), Refusal);
    CHECK_THROWS_AS((void)simulation.field("nothing"), Refusal);
    CHECK_THROWS_AS((void)simulation.coordinate("y"), Refusal);
}

TEST_CASE_FIXTURE(Scratch, "nothing is written or printed, and no signal is caught") {
    std::fflush(nullptr);
    const int output = dup(STDOUT_FILENO);
    const int errors = dup(STDERR_FILENO);
    const int printed = open("printed", O_WRONLY | O_CREAT, 0600);
    dup2(printed, STDOUT_FILENO);
    dup2(printed, STDERR_FILENO);
    const auto handler = std::signal(SIGINT, SIG_DFL);
    int warnings = 0;
    const Options options{.set = {"initial.u=x/30", a_scan}, .on_warning = [&](const std::string&) { ++warnings; }};
    const bool finished = run(breather, options).finished && scan(breather, options).finished;
    (void)check(breather, options);
    std::fflush(nullptr);
    dup2(output, STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
    for (const int descriptor : {output, errors, printed}) close(descriptor);

    CHECK(finished);
    CHECK(warnings > 0);
    CHECK((std::signal(SIGINT, handler) == SIG_DFL));
    CHECK(fs::file_size("printed") == 0);
    CHECK(std::distance(fs::directory_iterator("."), {}) == 1);
}

TEST_CASE_FIXTURE(Scratch, "two runs at once give what each gives alone") {
    const auto many = [](const Options& options) {
        std::vector<double> first = u_of(run(breather, options));
        for (int k = 0; k < 5; ++k) {
            if (u_of(run(breather, options)) != first) return std::vector<double>();
        }
        return first;
    };
    auto one = std::async(std::launch::async, many, Options{.set = {"constants.s=0.6"}});
    auto other = std::async(std::launch::async, many, Options{.output = "other.nc", .force = true});
    CHECK(one.get() == u_of(run(breather, {.set = {"constants.s=0.6"}})));
    CHECK(other.get() == u_of(run(breather)));
}

TEST_CASE_FIXTURE(Scratch, "a cancelled run gives the frames so far, and resumes from its file") {
    const Result whole = run(breather);
    double done = 0;
    Options options{.cancelled = [&] { return done >= 0.5; },
                    .on_progress = [&](double fraction, const std::string&) { done = fraction; }};
    const Result part = run(breather, options);
    CHECK(!part.finished);
    CHECK(Json::parse(part.report)["status"] == "stopped");
    CHECK(part.outputs[0].dimensions.at("time") >= 4);
    REQUIRE(u_of(part).size() < u_of(whole).size());
    CHECK(std::equal(u_of(part).begin(), u_of(part).end(), u_of(whole).begin()));

    options.output = "part.nc";
    CHECK(!run(breather, options).finished);
    CHECK(u_of(run(breather, {.output = "part.nc", .resume = true})) == u_of(whole));
    CHECK(refusal_with({.resume = true}).key() == "output.file");
    CHECK(!scan(breather, {.set = {a_scan}, .cancelled = [] { return true; }}).finished);
}

TEST_CASE("a cancelled simulation can be sampled, and goes on") {
    for (const std::string method : {"scheme.method=diamond", "scheme.method=box"}) {
        bool stop = true;
        Simulation simulation(breather, {.set = {method}, .cancelled = [&] { return stop; }});
        CHECK(!simulation.advance_to(4));
        REQUIRE(simulation.time() < 4);
        Simulation unbroken(breather, {.set = {method}});
        unbroken.advance_to(simulation.time());
        CHECK(simulation.field("u") == unbroken.field("u"));
        stop = false;
        simulation.cancel();
        CHECK(!simulation.advance_to(4));
        CHECK(simulation.advance_to(4));
        unbroken.advance_to(4);
        CHECK(simulation.field("u") == unbroken.field("u"));
    }
}

TEST_CASE("initial data may be functions") {
    const auto with = [](double (*v)(double)) {
        Options options{.set = {"initial.v=0"}};
        options.initial["v"] = [v](std::span<const double> x, std::span<double> values) {
            std::transform(x.begin(), x.end(), values.begin(), v);
        };
        return options;
    };
    CHECK(final_error(with(breather_v)) == doctest::Approx(final_error({})).scale(0).epsilon(1e-6));
    CHECK(refusal_with(with([](double x) { return std::sqrt(x); })).key() == "initial.v");
    CHECK_THROWS_AS(final_error(with([](double) -> double { throw std::range_error("mine"); })), std::range_error);
    CHECK_THROWS_WITH((void)check(breather, with([](double) -> double { throw Refusal("mine"); })), "mine");
}

TEST_CASE("initial data may be arrays") {
    InitialArray array;
    for (int i = 1200; i >= -1200; --i) {
        array.x.push_back(i / 40.0);
        array.values.push_back(breather_v(array.x.back()));
    }
    CHECK(final_error({.initial = {{"v", array}}, .set = {"initial.v=0"}}) ==
          doctest::Approx(final_error({})).scale(0).epsilon(1e-3));
    for (const InitialArray& bad :
         {InitialArray{{-30, 30}, {0}}, {{-30, 30}, {0, NAN}}, {{-30, 5, 0, 30}, {0, 0, 0, 0}}, {{0, 1}, {0, 0}}}) {
        CHECK(refusal_with({.initial = {{"v", bad}}}).key() == "initial.v");
    }
    CHECK(refusal_with({.initial = {{"nothing", array}}}).key() == "initial.nothing");
}

const JobInput plane = JobInput::from_json(R"json({
    "model": {"plugin": "klein-gordon"},
    "mesh": {"domain": [[0, "2*pi"], [0, "pi"]], "points": [12, 8]},
    "time": {"end": 1, "step": 0.02},
    "initial": {"u": "cos(x + 2*y)", "v": 0}
})json");

double standing_wave(double x, double y, double t) { return std::cos(x + 2 * y) * std::cos(std::sqrt(6) * t); }

void check_standing_wave(const Options& options, double tolerance) {
    Simulation simulation(plane, options);
    simulation.advance_to(0.73);
    const std::vector<double> x = simulation.coordinate("x"), y = simulation.coordinate("y"), u = simulation.field("u");
    REQUIRE(u.size() == 96);
    for (std::size_t p = 0; p < u.size(); ++p)
        CHECK(std::abs(u[p] - standing_wave(x[p % 12], y[p / 12], 0.73)) < tolerance);
}

TEST_CASE("a simulation in two dimensions") {
    check_standing_wave({}, 1e-8);
    Simulation simulation(plane);
    simulation.advance_to(0.5);
    CHECK(simulation.axes() == std::vector<std::string>{"x", "y"});
    CHECK(simulation.shape() == std::vector<std::size_t>{12, 8});
    CHECK(simulation.weights().size() == 96);
    CHECK(std::abs(simulation.quantities().at("momentum_y")) < 1e-10);
    const std::vector<double> x{0.1, 3}, y{2, 0.3}, u = simulation.field("u", x, y);
    for (const int p : {0, 1}) CHECK(std::abs(u.at(p) - standing_wave(x[p], y[p], 0.5)) < 1e-8);
    CHECK_THROWS_AS((void)simulation.field("u", x), Refusal);
    CHECK_THROWS_AS((void)simulation.field("u", x, y, y), Refusal);
    CHECK_THROWS_AS((void)simulation.field("u", x, std::vector{0.0, 4.0}), Refusal);
}

TEST_CASE("initial data in two dimensions may be functions or arrays") {
    using Coordinates = std::span<const double>;
    Options options{.set = {"initial.u=0"}};
    options.initial["u"] = [](Coordinates x, Coordinates y, Coordinates z, std::span<double> values) {
        for (std::size_t p = 0; p < values.size(); ++p) values[p] = z.empty() ? standing_wave(x[p], y[p], 0) : NAN;
    };
    check_standing_wave(options, 1e-8);

    const Simulation start(plane);
    options.initial["u"] = InitialArray{start.coordinate("x"), start.field("u"), start.coordinate("y")};
    check_standing_wave(options, 1e-8);

    options.initial["u"] = [](Coordinates x, std::span<double> values) {
        std::copy(x.begin(), x.end(), values.begin());
    };
    CHECK_THROWS_WITH_AS(Simulation(plane, options), doctest::Contains("takes x alone"), Refusal);
}

TEST_CASE("relax gives the oscillator's ground state") {
    const JobInput job = JobInput::from_json(R"json({
        "model": {"plugin": "nls", "parameters": {"g": 0, "potential": "x^2"}},
        "mesh": {"domain": [-10, 10], "points": 64},
        "initial": {"psi": "sech(x)"},
        "relax": {"hold": {"mass": 3}}})json");
    const Result found = relax(job);
    CHECK(found.finished);
    CHECK(Json::parse(found.report)["energy"].get<double>() == doctest::Approx(3).epsilon(1e-12));
    CHECK(found.outputs.at(0).variables.at("multiplier_mass").values.at(0) == doctest::Approx(1).epsilon(1e-10));

    const Result stopped = relax(job, {.cancelled = [] { return true; }});
    CHECK(!stopped.finished);
    CHECK(stopped.outputs.empty());
}

TEST_CASE_FIXTURE(Scratch, "an error has its parts, in the caller's terms") {
    const std::string name = "a. Use --force -o {}.nc";
    std::ofstream(name) << "precious";
    const Refusal exists = refusal_with({.output = name, .wording = {{"force", "force=True"}}});
    CHECK(exists.key() == "output.file");
    CHECK(exists.cause() == '"' + name + "\" already exists.");
    CHECK(exists.mend() ==
          "Go on with Options::resume, replace it with force=True, or choose another name with Options::output.");
    CHECK(exists.what() == "job: output.file: " + exists.cause() + " " + exists.mend());

    const Refusal unstable = refusal_with({.set = {"time.courant=3", "scheme.method=diamond"}});
    CHECK(unstable.key() == "time.courant");
    CHECK(unstable.mend().ends_with("pass Options::allow_unstable."));
    CHECK(std::string(refusal_with({.set = {"mesh.cells=0"}}).what())
              .starts_with("job: mesh.cells (from Options::set): "));
    CHECK(Json::parse(check(JobInput::from_json("{")))["verdict"] == "invalid");
}

}  // namespace
