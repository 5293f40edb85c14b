#include <doctest/doctest.h>

#include <complex>
#include <functional>
#include <numbers>
#include <random>

#include "values.hpp"

namespace lozenge::formula {
namespace {

using Point = std::complex<double>;
using Wide = std::complex<long double>;

/// z = x + iy
Scope scope_of_z() {
    Scope scope{{"x", "y"}, {{"c", 3}, {"g", 0.1}}};
    scope.definitions["z"] = parse_complex("x + i*y", scope);
    return scope;
}

Formula real_in_z(const std::string& text) { return parse(text, scope_of_z()); }

Point at_z(const ComplexFormula& formula, Point z) {
    return {at(formula.real, z.real(), z.imag()), at(formula.imaginary, z.real(), z.imag())};
}

Point at_z(const std::string& text, Point z) { return at_z(parse_complex(text, scope_of_z()), z); }

double relative_error(Point found, Wide expected) {
    return static_cast<double>(std::abs(Wide(found) - expected) / std::abs(expected));
}

std::string refusal_of(const std::string& text) {
    try {
        (void)real_in_z(text);
    } catch (const Error& error) {
        return error.what();
    }
    return "accepted";
}

struct Analytic {
    std::string text;
    std::function<Wide(Wide)> value;
};

std::vector<Analytic> analytic_functions() {
    const Wide one = 1;
    std::vector<Analytic> all{{"sech(z)", [=](Wide z) { return one / std::cosh(z); }},
                              {"1/z", [=](Wide z) { return one / z; }},
                              {"z^5", [](Wide z) { return z * z * z * z * z; }},
                              {"z^-2", [=](Wide z) { return one / (z * z); }},
                              {"z^1.3", [](Wide z) { return std::pow(z, static_cast<long double>(1.3)); }},
                              {"2^z", [](Wide z) { return std::pow(2.0L, z); }},
                              {"(-2)^z", [](Wide z) { return std::pow(Wide(-2), z); }},
                              {"pow(z, 1 - i)", [](Wide z) { return std::pow(z, Wide(1, -1)); }},
                              {"c/cosh(z)^2", [](Wide z) { return 3.0L / (std::cosh(z) * std::cosh(z)); }},
                              {"expm1(z)", [](Wide z) { return 2.0L * std::exp(z / 2.0L) * std::sinh(z / 2.0L); }},
                              {"log1p(z)", [](Wide z) { return 2.0L * std::atanh(z / (2.0L + z)); }}};
#define ROW(name) all.push_back({#name "(z)", [](Wide z) { return std::name(z); }});
    // clang-format off
    ROW(exp) ROW(log) ROW(sqrt) ROW(sin) ROW(cos) ROW(tan) ROW(sinh) ROW(cosh) ROW(tanh)
    ROW(asin) ROW(acos) ROW(atan) ROW(asinh) ROW(acosh) ROW(atanh)
    // clang-format on
#undef ROW
            return all;
}

TEST_CASE("complex functions agree with the C++ library, over many orders of magnitude") {
    std::mt19937 random(15);
    std::uniform_real_distribution<double> decades(-12, 1.5);
    const auto part = [&] { return (random() % 2 == 0 ? 1 : -1) * std::pow(10.0, decades(random)); };
    for (const Analytic& function : analytic_functions()) {
        const ComplexFormula formula = parse_complex(function.text, scope_of_z());
        for (int trial = 0; trial < 200; ++trial) {
            const Point z{part(), part()};
            CAPTURE(function.text);
            CAPTURE(z);
            CHECK(relative_error(at_z(formula, z), function.value(z)) < 3e-14);
        }
    }
}

TEST_CASE("the slopes of complex functions are right along both axes, and on them") {
    const Point points[] = {{0.3, 0.7}, {-1.4, 0.2}, {-0.6, -2}, {2, -0.1}, {0, 0.5}, {0, -0.5}, {0.5, 0}};
    for (const Analytic& function : analytic_functions()) {
        const ComplexFormula f = parse_complex(function.text, scope_of_z());
        for (const Point z : points) {
            if (function.text == "acosh(z)" && z.imag() == 0) continue;  // Its cut.
            const long double h = 1e-6L;
            const Wide slope = (function.value(Wide(z) + h) - function.value(Wide(z) - h)) / (2 * h);
            CAPTURE(function.text);
            CAPTURE(z);
            CHECK(relative_error(at_z({f.real.derivative(0), f.imaginary.derivative(0)}, z), slope) < 1e-9);
            CHECK(relative_error(at_z({f.imaginary.derivative(1), f.real.derivative(1)}, z),
                                 {slope.real(), -slope.imag()}) < 1e-9);
        }
    }
}

TEST_CASE("a value on a branch cut is that of the C++ library") {
    for (const Analytic& function : analytic_functions()) {
        if (function.text == "log1p(z)") continue;  // The reference has a pole of its own there.
        for (const Point z : {Point(2, 0), Point(-2, 0), Point(-0.5, 0), Point(0, 2), Point(0, -2)}) {
            CAPTURE(function.text);
            CAPTURE(z);
            CHECK(relative_error(at_z(function.text, z), function.value(z)) < 1e-14);
        }
    }
    CHECK(at_z("sqrt(-4 + 0*i)", 0) == Point(0, 2));
    CHECK(at_z("sqrt(4*i*i)", 0) == Point(0, 2));
    CHECK(at_z("sqrt(x + 0*i)", -4) == Point(0, 2));
    CHECK(std::isnan(at_z("sqrt(x)", -4).real()));
}

struct RandomExpression {
    std::string text;
    Wide value;
};

RandomExpression random_expression(std::mt19937& random, Wide z, int depth) {
    if (depth == 0) {
        const RandomExpression leaves[] = {{"z", z}, {"i", {0, 1}}, {"x", z.real()}, {"1.5", 1.5L}, {"c", 3}};
        return leaves[random() % std::size(leaves)];
    }
    const RandomExpression a = random_expression(random, z, depth - 1);
    const RandomExpression b = random_expression(random, z, static_cast<int>(random() % depth));
    const RandomExpression choices[] = {
        {"(" + a.text + " + " + b.text + ")", a.value + b.value},
        {"(" + a.text + " - " + b.text + ")", a.value - b.value},
        {"(" + a.text + " * " + b.text + ")", a.value * b.value},
        {"(" + a.text + " / (z + " + b.text + "^2))", a.value / (z + b.value * b.value)},
        {"(-" + a.text + ")", -a.value},
        {"conj(" + a.text + ")", std::conj(a.value)},
        {"real(" + a.text + ")", a.value.real()},
        {"imag(" + a.text + ")", a.value.imag()},
        {"abs(" + a.text + ")", std::abs(a.value)},
        {"((abs(" + a.text + ")/c)^3)", std::pow(std::abs(a.value) / 3, 3)},
        {"exp(i*real(" + a.text + "))", std::polar(1.0L, a.value.real())},
        {"if(x < 0, " + a.text + ", " + b.text + ")", z.real() < 0 ? a.value : b.value}};
    return choices[random() % std::size(choices)];
}

TEST_CASE("random complex expressions have the values of std::complex") {
    std::mt19937 random(16);
    std::uniform_real_distribution<double> part(-2, 2);
    for (int trial = 0; trial < 2000; ++trial) {
        const Point z{part(random), part(random)};
        const RandomExpression expression = random_expression(random, z, 4);
        CAPTURE(expression.text);
        CHECK(std::abs(Wide(at_z(expression.text, z)) - expression.value) < 1e-11 * (1 + std::abs(expression.value)));
    }
}

TEST_CASE("complex functions are finite and accurate in far tails") {
    for (const char* text : {"sech(z)", "1/cosh(z)", "c/cosh(z)^2", "cosh(z)^-3", "tanh(z)^2 - 1"}) {
        const ComplexFormula f = parse_complex(text, scope_of_z());
        for (const Point z : {Point(1000, 1), Point(-1000, 1), Point(1000, 0)}) {
            CAPTURE(text);
            CHECK(std::abs(at_z(f, z)) < 1e-15);
            CHECK(at_z({f.real.derivative(0), f.imaginary.derivative(0)}, z) == Point(0));
        }
    }
    CHECK(at_z("1/(1 + exp(z))", {1000, 1}) == Point(0));
    CHECK(relative_error(at_z("atan(exp(z))", {1000, 1}), std::numbers::pi / 2) < 1e-15);
    CHECK(relative_error(at_z("sech(z)", {600, 1}), 2.0L * std::exp(-Wide(600, 1))) < 1e-15);
    for (const double size : {1e-300, 1e-170, 1e170, 1e300}) {
        const Wide z(3 * size, -4 * size);
        CHECK(relative_error(at_z("abs(z)", Point(z)), std::abs(z)) < 1e-15);
        CHECK(relative_error(at_z("1/z", Point(z)), 1.0L / z) < 1e-15);
        CHECK(relative_error(at_z("sqrt(z)", Point(z)), std::sqrt(z)) < 1e-15);
        CHECK(relative_error(at_z("log(z)", Point(z)), std::log(z)) < 1e-15);
    }
    for (const char* text : {"sqrt(z)", "z^1.5", "z^(1 + i)"}) CHECK(at_z(text, 0) == Point(0));
}

TEST_CASE("powers of a modulus are smooth at zero") {
    const std::pair<const char*, double> curvatures[] = {{"abs(z)^2", 2}, {"abs(z)*abs(z)", 2}, {"(abs(z)/2)^2", 0.5},
                                                         {"abs(z)^4", 0}, {"abs(z)^c", 0},      {"z*conj(z)", 2}};
    for (const auto& [text, curvature] : curvatures) {
        const Formula f = real_in_z(text);
        CHECK(at(f.derivative(0), 0, 0) == 0);
        CHECK(at(f.derivative(0).derivative(0), 0, 0) == curvature);
        CHECK(at(f.derivative(0).derivative(1), 0, 0) == 0);
    }
    CHECK(real_in_z("abs(z)^2").derivative(1).is_affine());
}

TEST_CASE("a value whose imaginary part cancels is real") {
    const std::pair<const char*, double> at_3_4[] = {{"g*z*c*conj(z)", 7.5},
                                                     {"sqrt(z*conj(z))", 5},
                                                     {"z + conj(z)", 6},
                                                     {"(z*conj(z))^2/2", 312.5},
                                                     {"i*(conj(z)*z^2 - z*conj(z^2))/2", -100},
                                                     {"exp(i*(x - c*y))*exp(i*(c*y - x))", 1},
                                                     {"(exp(i*x) - exp(-i*x))/(2*i)", std::sin(3)},
                                                     {"z/z", 1},
                                                     {"i^2", -1},
                                                     {"arg(z)", std::atan2(4, 3)},
                                                     {"arg(-x)", std::numbers::pi},
                                                     {"(z == 3 + 4*i) + 2*(z != 3)", 3}};
    for (const auto& [text, value] : at_3_4) CHECK(at(real_in_z(text), 3, 4) == doctest::Approx(value).epsilon(1e-14));
    for (const char* text : {"z*z", "z + conj(z)*(1 + 1e-15)", "x + 1e-300*i", "i*(sin(x) + sin(-y))"}) {
        CHECK_FALSE(parse_complex(text, scope_of_z()).is_real());
    }
}

TEST_CASE("a variable, a definition or a constant named i hides the unit") {
    CHECK(at(parse("i*i", {{"i"}, {}}), 3) == 9);
    CHECK(parse("i*i", {{}, {{"i", 2}}}).constant() == 4.0);
    CHECK(parse("i + real", {{}, {{"i", 2}, {"real", 1}}, {{"i", {Formula(5.0)}}}}).constant() == 6.0);
}

TEST_CASE("what has no complex meaning is refused") {
    const std::pair<const char*, const char*> cases[] = {
        {"1 + exp(i*x)", R"(must be real, but is complex through "i" at character 9)"},
        {"2*z", "real(), imag() or abs()"},
        {"z < 1", "no order at character 3"},
        {"1 >= z", "no order"},
        {"if(z, 1, 0)", "condition of if is complex"},
        {"max(1, 2, z)", "max takes no complex argument"},
        {"erf(z)", "erf takes no"},
        {"floor(z)", "floor takes no"},
        {"sign(z)", "sign takes no"},
        {"atan2(1, z)", "atan2 takes no"},
        {"2i", "as in 2*i"},
        {"1j*x", "as in 2*i"},
        {"exp(I*x)", "The imaginary unit is i"},
        {"Re(z)", "Write real, imag"},
        {"conj(z, z)", "Write conj(a)"},
        {"conj", "is a function"}};
    for (const auto& entry : cases) {
        const std::string message = refusal_of(entry.first);
        CAPTURE(message);
        CHECK(message.find(entry.second) != std::string::npos);
    }
}

}  // namespace
}  // namespace lozenge::formula
