// The C++ layer, seen through the plugins that are built with it.
#include <cfloat>

#include "models.hpp"

namespace lozenge::test {

TEST_CASE("sine-Gordon gives its closed forms with each instruction set, with constant and per-point parameters") {
    for (const InstructionSet set : usable_instruction_sets()) {
        for (const bool varies : {false, true}) {
            const ParameterValues values{{"mass", varies ? ParameterValue::varying(9) : value(1.5)},
                                         {"bias", value(0.25)}};
            const auto model = shipped_plugin("sine-gordon").create(values, {}, 1, set);
            Points points = random_points(*model, 37, 7);
            for (Inputs& point : points) point[5] = varies ? point[3] : NAN;
            const Columns S = evaluate(*model, potential_quantity, points);
            const Columns gradient = evaluate(*model, gradient_quantity, points);
            const Columns hessian = evaluate(*model, hessian_quantity, points);
            const Columns energy = evaluate(*model, {ModelOutput::Kind::invariant, 0}, points);
            const Columns momentum = evaluate(*model, {ModelOutput::Kind::invariant, 1}, points);
            for (std::size_t i = 0; i < points.size(); ++i) {
                const double u = points[i][0], v = points[i][1], w = points[i][2];
                const double m2 = std::pow(varies ? points[i][5] : 1.5, 2);
                const double V = m2 * (1 - std::cos(u)) - 0.25 * u;
                CHECK(std::abs(S[0][i] - (V + v * v / 2 - w * w / 2)) < 1e-13);
                CHECK(std::abs(energy[0][i] - (V + v * v / 2 + w * w / 2)) < 1e-13);
                CHECK(momentum[0][i] == -v * w);
                CHECK(std::abs(gradient[0][i] - (m2 * std::sin(u) - 0.25)) < 1e-13);
                CHECK(gradient[1][i] == v);
                CHECK(gradient[2][i] == -w);
                const double expected[] = {m2 * std::cos(u), 0, 0, 0, 1, 0, 0, 0, -1};
                for (int k = 0; k < 9; ++k) CHECK(std::abs(hessian[k][i] - expected[k]) < 1e-13);
            }
        }
    }
}

TEST_CASE("each function agrees with the symbolic derivatives of the formula plugin, wherever it stands in a batch") {
    const std::vector<std::string> expressions{"sin(p)*cos(q) + tan(p/2) + atan(q) + erf(p)",
                                               "asin(p/2) + acos(q/2) + atanh(p/2) + acosh(q + 3) + asinh(p)",
                                               "sinh(p) + cosh(q) + tanh(p)/exp(q) + exp(p) - 1 + sech(q)",
                                               "log(p + 2) + log(1 + q/2) + sqrt(p + 2) + (q + 2)^(1/3)",
                                               "(p + 2)^q + atan2(p, q + 2) + (p + 2)^-3 + (q + 2)^1.5",
                                               "abs(p)*max(q, 0) + min(p, q)*sign(p) + floor(p)*round(q)",
                                               "sin(p/2)*2 + q^2",
                                               "x*p^2 + sin(t)*q",
                                               "sinh(p) + q",
                                               "2*p^3 - p + 5 + q^2/2"};
    const Plugin plugin = test_plugin("test-functions");
    const ParameterValue series = list({value(2), value(0), value(-1), text("2 + 3")});
    for (const InstructionSet set : usable_instruction_sets()) {
        for (std::size_t which = 0; which < expressions.size(); ++which) {
            CAPTURE(expressions[which]);
            const auto compiled =
                plugin.create({{"which", value(static_cast<double>(which))}, {"series", series}}, {}, 1, set);
            const auto typed = typed_pair(expressions[which]);
            const Points points = random_points(*compiled, 23);
            CHECK(check_finite(*compiled, points).value_or("") == "");
            CHECK(check_agreement(*compiled, points, *typed, random_points(*typed, 23), "when typed").value_or("") ==
                  "");
            for (const std::size_t count : {0, 3, 21}) CHECK(check_batch(*compiled, points, count).value_or("") == "");
        }
    }
}

TEST_CASE("what S depends on is found by tracing it") {
    const Structure wave = shipped_plugin("sine-gordon").create()->structure();
    CHECK(wave.nonlinear == 1);
    CHECK(wave.touched_by_parameter == std::vector<FieldSet>{1, 1});
    CHECK((wave.touched_by_x | wave.touched_by_t) == 0);
    CHECK(wave.invariants == std::vector<std::string>{"energy", "momentum"});
    CHECK(shipped_plugin("klein-gordon").create()->structure().nonlinear == 0);
    CHECK(shipped_plugin("phi4").create()->structure().nonlinear == 1);

    const Plugin dirac = shipped_plugin("dirac");
    CHECK(dirac.create()->structure().nonlinear == 15);
    CHECK(dirac.create({{"lam", value(0)}})->structure().nonlinear == 0);
    CHECK(dirac.create({{"lam", ParameterValue::varying(0)}})->structure().nonlinear == 15);

    const Plugin functions = test_plugin("test-functions");
    CHECK(functions.create({{"which", value(5)}})->structure().nonlinear == 3);
    CHECK(functions.create({{"which", value(6)}, {"a", value(0)}})->structure().nonlinear == 0);
    CHECK(functions.create({{"which", value(6)}})->structure().nonlinear == 1);
    const Structure driven = functions.create({{"which", value(7)}})->structure();
    CHECK(driven.nonlinear == 0);
    CHECK(driven.touched_by_x == 1);
    CHECK(driven.touched_by_t == 2);
}

TEST_CASE("a branch on a parameter that varies is taken point by point") {
    for (const InstructionSet set : usable_instruction_sets()) {
        const auto model =
            test_plugin("test-functions").create({{"which", value(6)}, {"a", ParameterValue::varying(0)}}, {}, 1, set);
        Points points = random_points(*model, 40);
        for (std::size_t i = 0; i < points.size(); ++i) points[i][5] = i < 16 || i % 3 == 0 ? 0 : 1.25;
        const Columns gradient = evaluate(*model, gradient_quantity, points);
        for (std::size_t i = 0; i < points.size(); ++i) {
            const double p = points[i][0];
            CHECK(std::abs(gradient[0][i] - (points[i][5] == 0 ? 2 * p : std::cos(1.25 * p))) < 1e-15);
        }
        CHECK(check_batch(*model, points, 40).value_or("") == "");
    }
}

TEST_CASE("parameters of each kind reach the model, and its extras reach the host") {
    const Plugin plugin = test_plugin("test-functions");
    const Structure structure =
        plugin.create({{"speed", text("2*c")}, {"second", text("φ")}}, {{"c", 1.5}})->structure();
    CHECK(structure.L == std::vector<double>{0, 3, -3, 0});
    CHECK(structure.fields == std::vector<std::string>{"p", "φ"});
    CHECK(structure.initial_defaults == std::vector<std::string>{"sech(x)", ""});
    CHECK(plugin.description().citation == "Nothing to cite");

    const auto dirac = shipped_plugin("dirac").create();
    CHECK(evaluate(*dirac, {ModelOutput::Kind::derived_field, 0}, {{1, 2, 3, 4, 0, 0, NAN, NAN}})[0][0] == 30);
}

TEST_CASE("a list's initial value is its default, and an empty list is no default") {
    const Plugin plugin = test_plugin("test-functions");
    CHECK(to_string(plugin.description().parameters.back().default_value.value()) == "[3, 1]");
    const auto S = [&](const ParameterValues& values) {
        const auto model = plugin.create(values);
        Points point = random_points(*model, 1);
        point[0][0] = 2;
        point[0][1] = 0;
        return evaluate(*model, potential_quantity, point)[0][0];
    };
    CHECK(S({{"which", value(9)}}) == 7);
    CHECK(S({{"which", value(9)}, {"series", list({})}}) == 0);
}

TEST_CASE("twins with the same internal names stay apart, and fast-math does not reach the host") {
    const auto first = test_plugin("twin1").create();
    const auto second = test_plugin("twin2").create();
    CHECK(first->structure().L[2] == 1);
    CHECK(second->structure().L[2] == 2);
    const Points point{{3, 5, 0, 0}};
    CHECK(evaluate(*first, gradient_quantity, point) == Columns{{30}, {9}});
    CHECK(evaluate(*second, gradient_quantity, point) == Columns{{60}, {18}});
    CHECK(evaluate(*second, hessian_quantity, point) == Columns{{20}, {12}, {12}, {0}});

    const volatile double least = DBL_MIN;
    const volatile double subnormal = least / 4;
    CHECK(subnormal * 4 == DBL_MIN);
}

}  // namespace lozenge::test
