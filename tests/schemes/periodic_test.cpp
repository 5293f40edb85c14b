// Whole runs on a periodic mesh.
#include <cmath>

#include "problems.hpp"

namespace lozenge {

TEST_CASE("the breather has the errors of an independent implementation" * doctest::test_suite("long")) {
    const double expected[5][4] = {{6.273e-2, 2.256e-2, 6.282e-3, 1.617e-3},
                                   {1.196e-2, 1.638e-3, 1.977e-4, 2.414e-5},
                                   {6.092e-4, 4.082e-5, 3.116e-6, 1.736e-7},
                                   {4.125e-5, 1.573e-6, 3.042e-8, 1.512e-9},
                                   {5.176e-6, 7.458e-8, 9.246e-10, 1.336e-11}};
    for (int r = 1; r <= 5; ++r) {
        for (int level = 0; level < 4; ++level) {
            const Problem problem = problem_with(breather + Settings{cells(60 << level)});
            CHECK(error_at(problem, with_courant(problem, r), 6) / expected[r - 1][level] ==
                  doctest::Approx(1).epsilon(0.005));
        }
    }
}

TEST_CASE("the highest stage counts keep order r + 1") {
    const Settings wave{"model.plugin=klein-gordon", "mesh.domain=[0, \"4*pi\"]", "initial.u=\"cos(x)\"",
                        "initial.v=\"sqrt(2)*sin(x)\"", "exact.u=\"cos(x - sqrt(2)*t)\""};
    for (const int r : {6, 7, 8}) {
        const auto error = [&](int count) {
            const Problem problem = problem_with(wave + Settings{cells(count)});
            return error_at(problem, with_courant(problem, r), 2 * M_PI);
        };
        CHECK(std::log2(error(3) / error(12)) / 2 > r + 0.6);
    }
}

TEST_CASE("dense output has order r + 1 in u and r in v and w, between rows and within the first half step" *
          doctest::test_suite("long")) {
    const Settings job = breather + Settings{"exact.v=\"" + breather_v + "\"", "exact.w=\"" + breather_w + "\""};
    // The error's constant depends on where the time cuts a diamond, so that is held fixed.
    const auto order = [&](int r, double whole_steps, double fraction, int field) {
        const auto error = [&](int count) {
            const Problem problem = problem_with(job + Settings{cells(count)});
            const DiamondSettings settings = with_courant(problem, r);
            return error_at(problem, settings, whole_steps + fraction * settings.step, field);
        };
        return std::log2(error(90) / error(1440)) / 4;
    };
    for (const int r : {1, 2, 3, 4}) {
        for (const double fraction : {0.2, 0.5, 0.9}) {
            INFO("r = ", r, ", fraction ", fraction);
            CHECK(order(r, 2, fraction, 0) > r + 0.75);
            CHECK(order(r, 2, fraction, 1) > r - 0.25);
            CHECK(order(r, 2, fraction, 2) > r - 0.25);
            CHECK(order(r, 0, fraction, 0) > r + 0.75);
        }
    }
}

TEST_CASE("listed points agree with the exact solution, in any order and on the ends of cells") {
    const Problem problem = problem_with(breather + Settings{cells(180)});
    const auto scheme = make_diamond_scheme(problem, with_courant(problem, 6));
    const std::vector<double> x{0.25, -45, 45, 0, -0.5, 1.234, -2.718, 0.125};
    for (const double t : {0.0, 0.01, 0.125, 0.2, 0.25, 1.0, 1.1, 1.2}) {
        REQUIRE(scheme->advance_towards(t, 100));
        FieldValues values;
        scheme->sample_points(t, x, values);
        for (std::size_t k = 0; k < x.size(); ++k) CHECK(std::abs(values[0][k] - (*problem.exact[0])(x[k], t)) < 1e-8);
    }
}

TEST_CASE("the first frame holds the data as given, and w = u_x") {
    const Problem problem = problem_with(
        {"initial.u=\"exp(-x^2/9)\"", "initial.w=5", "exact.u=\"exp(-x^2/9)\"", "exact.w=\"-2*x/9*exp(-x^2/9)\""});
    CHECK(error_at(problem, with_courant(problem, 3), 0, 0) == 0);
    CHECK(error_at(problem, with_courant(problem, 3), 0, 2) < 1e-12);
}

TEST_CASE("Dirac's soliton converges at order r + 1 in every field" * doctest::test_suite("long")) {
    for (const int r : {1, 2, 3}) {
        for (const int field : {0, 3}) CHECK(observed_order(dirac_soliton(), r, 90, 1, field) > r + 0.75);
    }
}

TEST_CASE("a kink on a ring converges at order r + 1 as it crosses the seam" * doctest::test_suite("long")) {
    const Settings kink{"boundary={\"jump\": {\"u\": \"2*pi\"}}", "mesh.domain=[-30, 30]",
                        "initial.u=\"4*atan(exp(1.25*(x - 29))) + 4*atan(exp(1.25*(x + 31))) - 2*pi\"",
                        "initial.v=\"-1.5*(sech(1.25*(x - 29)) + sech(1.25*(x + 31)))\"",
                        "exact.u=\"4*atan(exp(1.25*(x - 29 - 0.6*t))) + 4*atan(exp(1.25*(x + 31 - 0.6*t))) - 2*pi\""};
    for (const int r : {2, 3}) CHECK(observed_order(kink, r, 60, 3) > r + 0.75);
    const Problem wrong = problem_with(kink + Settings{"boundary.jump.u=6.28"});
    check_throws<Refusal>([&] { (void)make_diamond_scheme(wrong, with_courant(wrong, 2)); }, "boundary.jump");
}

// A single diamond cannot show an iteration that stops early, since its error is far below that of the scheme.
TEST_CASE("the fast path agrees with the plain solve on every instruction set") {
    const std::vector<Settings> jobs{
        breather,
        dirac_soliton(),
        {"initial.u=\"1e-3*exp(-x^2/9)\""},
        {"model.plugin=phi4", "initial.u=\"tanh(x + 3) - tanh(x - 3) - 1\""},
        breather + Settings{"model.parameters={\"mass\": \"1 + 0.2*cos(x)*sin(t)\", \"bias\": 0.1}",
                            "damping.v=\"0.1*sech(x)\""},
        breather + Settings{"boundary={\"left\": {\"w\": 0}, \"right\": {\"u\": 0}, \"absorb\": 5}", "damping.v=0.1"}};
    for (const Settings& job : jobs) {
        const Problem problem = problem_with(job + Settings{"mesh.domain=[-10, 10]", cells(27)});
        for (const int r : {1, 3, 4}) {
            INFO("job ", &job - jobs.data(), ", r = ", r);
            DiamondSettings settings = with_courant(problem, r);
            settings.plain_newton = true;
            const FieldValues plain = solve(problem, settings, 2);
            settings.plain_newton = false;
            for (const InstructionSet instructions : instruction_sets()) {
                settings.instructions = instructions;
                const auto scheme = make_diamond_scheme(problem, settings);
                CHECK(largest_difference(nodes_at(*scheme, 2), plain) < 1e-11);
                CHECK(scheme->statistics().newton_solves == 0);
            }
        }
    }
}

TEST_CASE("a stiff nonlinearity falls back on Newton's method") {
    const Problem problem = problem_with({"model.plugin=formula", "model.parameters.potential=\"1e4*u^4\"", cells(40),
                                          "mesh.domain=[-10, 10]", "initial.u=\"0.2*exp(-x^2)\""});
    DiamondSettings settings = with_courant(problem, 2);
    const auto scheme = make_diamond_scheme(problem, settings);
    settings.plain_newton = true;
    CHECK(largest_difference(nodes_at(*scheme, 0.5), solve(problem, settings, 0.5)) < 1e-9);
    CHECK(scheme->statistics().newton_solves > 0);
    CHECK(scheme->statistics().newton_solves < scheme->statistics().solves / 2);
}

TEST_CASE("rough data start and stay bounded" * doctest::test_suite("long")) {
    for (const char* const plugin : {"model.plugin=phi4", "model.plugin=sine-gordon"}) {
        const Problem problem =
            problem_with({plugin, "mesh.domain=[-10, 10]", cells(40), "initial.u=\"if(abs(x) < 3.2, 1, -1)\""});
        for (const int r : {2, 4, 6, 8}) {
            INFO(std::string(plugin), ", r = ", r);
            const FieldValues values = solve(problem, with_courant(problem, r, 0.7), 1);
            CHECK(largest_difference({values[0]}, {std::vector<double>(values[0].size())}) < 3);
        }
    }
}

TEST_CASE("a solution that blows up fails near its time, and names the place") {
    // u = √2/(1 − t) solves u_tt = u³.
    const Problem problem = problem_with({"model.plugin=formula", "model.parameters.potential=\"-u^4/4\"", cells(8),
                                          "mesh.domain=[0, 0.4]", "initial={\"u\": \"sqrt(2)\", \"v\": \"sqrt(2)\"}"});
    for (const int r : {1, 2, 3, 4, 5}) {
        INFO("r = ", r);
        const auto scheme = make_diamond_scheme(problem, with_courant(problem, r));
        check_throws<Failure>([&] { nodes_at(*scheme, 3); }, ", x = ");
        CHECK(std::abs(scheme->time() - 1) < 0.06);
    }
}

TEST_CASE("a model whose diamonds are singular is refused") {
    const Problem kdv = problem_with({"model.plugin=formula", R"(model.parameters={"fields": ["phi", "u", "v", "w"],
        "K": [[0, 0.5, 0, 0], [-0.5, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]],
        "L": [[0, 0, 0, 1], [0, 0, -1, 0], [0, 1, 0, 0], [-1, 0, 0, 0]], "S": "u^3 - u*w + v^2/2"})"});
    for (const int r : {1, 2, 3, 4})
        check_throws<Refusal>([&] { (void)make_diamond_scheme(kdv, with_courant(kdv, r)); }, "singular");
}

TEST_CASE("the units of x and t do not matter") {
    const auto error_in = [](const std::string& unit) {
        const Problem problem =
            problem_with({"constants.a=" + unit, "model.parameters.mass=\"1/a\"", "mesh.domain=[\"-45*a\", \"45*a\"]",
                          "initial.v=\"4*s/a/cosh(s*x/a)\"", "exact.u=\"4*atan(sin(s*t/a)/cosh(s*x/a))\""});
        return error_at(problem, with_courant(problem, 4), 6 * std::stod(unit)) / std::sqrt(std::stod(unit));
    };
    for (const char* const unit : {"1e-12", "1e9"})
        CHECK(error_in(unit) / error_in("1") == doctest::Approx(1).epsilon(1e-6));
}

}  // namespace lozenge
