// Walls, damping and varying media.
#include <cmath>

#include "problems.hpp"

namespace lozenge {
namespace {

const Settings breather_between_walls = breather + Settings{"mesh.domain=[-2, 3]"};

/// u = cos(x − t/2) solves u_tt − u_xx + damping·u_t = −mass² sin u + bias for the bias made here.
Settings manufactured(const std::string& mass, const std::string& damping) {
    return {fmt::format(R"(model.parameters={{"mass": "{0}", "bias":
                           "0.75*cos(x - t/2) + ({0})^2*sin(cos(x - t/2)) + ({1})*sin(x - t/2)/2 + 0"}})",
                        mass, damping),
            "damping.v=\"" + damping + "\"", "mesh.domain=[0, \"2*pi\"]",
            "initial={\"u\": \"cos(x)\", \"v\": \"sin(x)/2\"}", "exact.u=\"cos(x - t/2)\""};
}

void check_refused(const Settings& job, const std::string& expected) {
    const Problem problem = problem_with(job);
    for (const int r : {1, 2, 4})
        check_throws<Refusal>([&] { (void)make_diamond_scheme(problem, with_courant(problem, r)); }, expected);
}

}  // namespace

TEST_CASE("walls with moving data keep order r + 1") {
    const std::vector<std::pair<std::string, std::string>> conditions{{"u", breather_u},
                                                                      {"w", breather_w},
                                                                      {"w + 2*u", breather_w + " + 2*" + breather_u},
                                                                      {"v", breather_v},
                                                                      {"v + u", breather_v + " + " + breather_u}};
    for (const auto& [combination, value] : conditions) {
        for (const int r : {1, 2, 3, 4}) {
            const std::string label = fmt::format("{}, r = {}", combination, r);
            INFO(label);
            CHECK(observed_order(breather_between_walls + Settings{walls(combination, value)}, r, 5, 2) > r + 0.75);
        }
    }
}

TEST_CASE("Dirac's soliton converges between walls") {
    const std::string odd = "*sqrt(0.5)*k*sinh(k*x)/(1 + 0.75*cosh(2*k*x))";
    const std::string wall = fmt::format(R"({{"p2": "sin(0.75*t){0}", "q2": "cos(0.75*t){0}"}})", odd);
    const Settings job = dirac_soliton() + Settings{"mesh.domain=[-2, 3]",
                                                    fmt::format(R"(boundary={{"left": {0}, "right": {0}}})", wall)};
    for (const int r : {1, 2, 3}) CHECK(observed_order(job, r, 10, 2) > r + 0.75);
}

TEST_CASE("parameters and damping that vary in x and t keep order r + 1" * doctest::test_suite("long")) {
    const std::vector<std::pair<std::string, std::string>> media{
        {"1 + 0.5*sin(x)", "0"}, {"1", "0.3"}, {"1 + 0.3*cos(x + t)", "0.2 + 0.1*sin(x)*t"}};
    for (const auto& [mass, damping] : media) {
        for (const std::string& boundary : {std::string("boundary=periodic"), walls("w", "-sin(x - t/2)")}) {
            for (const int r : {1, 2, 3, 4}) {
                const std::string label = fmt::format("mass {}, damping {}, {}, r = {}", mass, damping, boundary, r);
                INFO(label);
                CHECK(observed_order(manufactured(mass, damping) + Settings{boundary}, r, 8, M_PI / 2) > r + 0.75);
            }
        }
    }
}

TEST_CASE("a wave speed that varies in x and t, or with the state, keeps order r + 1 at a wall") {
    const auto model = [](const std::string& S) {
        return Settings{"model.plugin=formula", "mesh.domain=[0, 2]",
                        R"(model.parameters={"fields": ["u", "v", "w"], "K": [[0, -1, 0], [1, 0, 0], [0, 0, 0]],
                           "L": [[0, 0, 1], [0, 0, 0], [-1, 0, 0]], "S": ")" +
                            S + "\"}"};
    };
    // u_t = v/(1 + t/4) and u_x = w/(1 + x/4). With u = sin(x + t), v_t − w_x = −(t − x) u/4.
    const Settings graded = model("v^2/(2 + t/2) - w^2/(2 + x/2) + (t - x)*u^2/8") +
                            Settings{"initial={\"u\": \"sin(x)\", \"v\": \"cos(x)\"}", "exact.u=\"sin(x + t)\"",
                                     walls("w", "(1 + x/4)*cos(x + t)")};
    // u_t = v + v³/3 and u_x = w, with u = (x² + t² + t⁴/6)/2 and v = t: then v_t = w_x.
    const Settings kerr = model("v^2/2 + v^4/12 - w^2/2 - 0.2*u*cos(x)") +
                          Settings{"initial.u=\"x^2/2 + 0.2*cos(x)\"", "exact.u=\"(x^2 + t^2 + t^4/6)/2 + 0.2*cos(x)\"",
                                   walls("w", "x - 0.2*sin(x)")};
    for (const int r : {1, 2, 3}) {
        INFO("r = ", r);
        CHECK(observed_order(graded, r, 4, 1) > r + 0.75);
        CHECK(observed_order(kerr, r, 4, 1) > r + 0.75);
    }
}

TEST_CASE("walls stay accurate over thousands of reflections" * doctest::test_suite("long")) {
    const Settings string{"model.plugin=klein-gordon", "mesh.domain=[0, \"pi\"]", cells(12)};
    const Settings fixed{"initial.u=\"sin(x)\"", "exact.u=\"sin(x)*cos(sqrt(2)*t)\""};
    const Settings loose{"initial.u=\"cos(x)\"", "exact.u=\"cos(x)*cos(sqrt(2)*t)\""};
    for (const Settings& ends :
         {fixed + Settings{walls("u", "0")}, fixed + Settings{walls("v", "0")}, loose + Settings{walls("w", "0")}}) {
        const Problem problem = problem_with(string + ends);
        for (const int r : {3, 4}) {
            for (const double courant : {0.5, 0.7, 1.0}) {
                INFO(ends.back(), ", r = ", r, ", λ = ", courant);
                CHECK(error_at(problem, with_courant(problem, r, courant), 1000) < 1e-4);
            }
        }
    }
}

TEST_CASE("a wall reflects a pulse by the share that its impedance gives" * doctest::test_suite("long")) {
    for (const double impedance : {0.3, 1.0, 4.0}) {
        const Settings pulse{"model.parameters.mass=0",
                             "mesh.domain=[-10, 10]",
                             fmt::format("constants.Z={}", impedance),
                             R"j(boundary={"left": {"v - Z*w": 0}, "right": {"v + Z*w": 0}})j",
                             "initial.u=\"2*exp(-x^2)\"",
                             "exact.u=\"(Z - 1)/(Z + 1)*(exp(-(x + t - 20)^2) + exp(-(x - t + 20)^2))\""};
        for (const int r : {1, 2, 3, 4}) {
            INFO("impedance ", impedance, ", r = ", r);
            // A condition that mixes v with w has order r + 1 for odd r only.
            CHECK(observed_order(pulse, r, 40, 17) > r + r % 2 - 0.25);
            const Problem problem = problem_with(pulse + Settings{cells(40)});
            for (const double courant : {0.3, 0.7, 1.0})
                CHECK(error_at(problem, with_courant(problem, r, courant), 2000) < 0.5);
        }
    }
}

TEST_CASE("a free end behind a steep layer is solved, and the layer takes energy out" * doctest::test_suite("long")) {
    for (const int count : {20, 80}) {
        for (const int width : {3, 10}) {
            const Problem problem = problem_with(
                {"mesh.domain=[-30, 30]", cells(count), "initial.v=\"0.1/cosh(x/3)\"", "exact.u=0",
                 "model.parameters.mass=0.1",
                 fmt::format(R"(boundary={{"left": {{"w": 0}}, "right": {{"w + u": 0}}, "absorb": {}}})", width)});
            const DiamondSettings settings = with_courant(problem, 4, 0.7);
            CHECK(error_at(problem, settings, 300) < 0.7 * error_at(problem, settings, 15));
        }
    }
}

TEST_CASE("walls work at short steps, or say that the step is too short" * doctest::test_suite("long")) {
    const Problem problem = problem_with(breather_between_walls + Settings{walls("u", breather_u), cells(10)});
    CHECK(error_at(problem, with_courant(problem, 2, 0.01), 2) < 1.5 * error_at(problem, with_courant(problem, 2), 2));
    CHECK(error_at(problem, with_courant(problem, 4, 0.1), 2) < 1.5 * error_at(problem, with_courant(problem, 4), 2));
    check_throws<Failure>([&] { solve(problem, with_courant(problem, 8, 0.1), 2); }, "Take a longer step");
    check_throws<Refusal>([&] { solve(problem, with_courant(problem, 8, 0.01), 2); }, "Take a longer step");
}

TEST_CASE("walls that cannot work are refused with what the model needs") {
    check_refused({R"(boundary={"left": {"u": 0, "w": 0}, "right": {"u": 0}})"},
                  "boundary.left: too many conditions (2)");
    check_refused({R"(boundary={"left": {"u": 0}, "right": {}})"},
                  "needs 1 condition on each wall: for instance on u, or on v, or on w");
    check_refused({R"(boundary={"left": {"v + w": 0}, "right": {"u": 0}})"}, "boundary.left: these conditions make");
    for (const char* const ill_posed : {R"({"p1 - p2": 0, "q1 - q2": 0})", R"({"p1": 0, "p2": 0})"}) {
        const std::string wall = ill_posed;
        check_refused({"model.plugin=dirac", "boundary={\"left\": " + wall + R"(, "right": {"p1": 0, "q1": 0}})"},
                      "boundary.left");
    }
    check_refused({"model.plugin=dirac", walls("p1", "0")}, "needs 2 conditions");
    check_refused({"model.plugin=dirac", R"(boundary={"left": {"p1": 0, "2*p1": 0}, "right": {"p1": 0, "q1": 0}})"},
                  "singular");
}

TEST_CASE("a formula that fails during the run is named") {
    const Problem wall = problem_with({walls("u", "sqrt(2 - t) - sqrt(2)")});
    check_throws<Failure>([&] { solve(wall, with_courant(wall, 2), 5); }, "boundary.left");
    const Problem medium = problem_with({"model.parameters.mass=\"sqrt(2 - t)\""});
    check_throws<Failure>([&] { solve(medium, with_courant(medium, 2), 5); }, "model.parameters.mass");
}

TEST_CASE("a parameter need not be defined beyond the walls") {
    const Problem problem = problem_with({"model.parameters.mass=\"sqrt(x + 45)/10\"", walls("u", "0"), "exact.u=0"});
    CHECK(error_at(problem, with_courant(problem, 3), 5) == 0);
}

}  // namespace lozenge
