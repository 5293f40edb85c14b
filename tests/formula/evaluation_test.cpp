#include <doctest/doctest.h>

#include <bit>
#include <cmath>
#include <complex>
#include <cstdint>
#include <random>
#include <thread>

#include "values.hpp"

namespace lozenge::formula {
namespace {

using Complex = std::complex<long double>;

/// A function, and its analytic continuation, whose imaginary part a step off the axis gives the slope.
struct Known {
    const char* text;
    Complex (*exact)(Complex);
};

// clang-format off
const Known known_functions[] = {
    {"sin(x)", [](Complex z) { return std::sin(z); }},
    {"cos(x)", [](Complex z) { return std::cos(z); }},
    {"tan(x)", [](Complex z) { return std::tan(z); }},
    {"arcsin(x)", [](Complex z) { return std::asin(z); }},
    {"acos(x)", [](Complex z) { return std::acos(z); }},
    {"arctan(x)", [](Complex z) { return std::atan(z); }},
    {"sinh(x)", [](Complex z) { return std::sinh(z); }},
    {"cosh(x)", [](Complex z) { return std::cosh(z); }},
    {"tanh(x)", [](Complex z) { return std::tanh(z); }},
    {"sech(x)", [](Complex z) { return 1.L / std::cosh(z); }},
    {"asinh(x)", [](Complex z) { return std::asinh(z); }},
    {"acosh(2 + x)", [](Complex z) { return std::acosh(2.L + z); }},
    {"atanh(x)", [](Complex z) { return std::atanh(z); }},
    {"exp(x)", [](Complex z) { return std::exp(z); }},
    {"log(x)", [](Complex z) { return std::log(z); }},
    {"sqrt(x)", [](Complex z) { return std::sqrt(z); }},
    {"abs(-x)", [](Complex z) { return z; }},
    {"x^x", [](Complex z) { return std::pow(z, z); }},
    {"3^x", [](Complex z) { return std::pow(3.L, z); }},
    {"x^7 + x^-2.5 + x^0.3", [](Complex z) { return std::pow(z, 7.L) + std::pow(z, -2.5L) + std::pow(z, .3L); }},
    {"atan2(x, 2 - x)", [](Complex z) { return std::atan(z / (2.L - z)); }},
    {"4*atan(exp(3*x))", [](Complex z) { return 4.L * std::atan(std::exp(3.L * z)); }},
    {"x/cosh(2*x)^2", [](Complex z) { return z / std::cosh(2.L * z) / std::cosh(2.L * z); }},
    {"(1 - x^2)^2/4 - -x*(-2*x)/3", [](Complex z) { return (1.L - z * z) * (1.L - z * z) / 4.L - z * z / 1.5L; }},
    {"min(x, 2)*max(x, -1) + floor(x)", [](Complex z) { return z * z; }}};
// clang-format on

std::vector<double> on(const Program& program, const double* x, std::size_t count) {
    std::vector<double> values(count);
    double* const result = values.data();
    program.evaluate(count, &x, &result);
    return values;
}

bool same_bits(double a, double b) {
    return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) || (std::isnan(a) && std::isnan(b));
}

TEST_CASE("values and slopes agree with complex arithmetic, for every vector width") {
    std::mt19937 random(2);
    std::vector<double> x(21);
    for (double& point : x) point = std::uniform_real_distribution(0.05, 0.95)(random);
    constexpr long double step = 1e-40L;
    for (const Known& known : known_functions) {
        for (int lanes = 1; lanes <= available_lanes(); lanes *= 2) {
            CAPTURE(std::string(known.text));
            CAPTURE(lanes);
            const auto values = on(Program({in_xy(known.text)}, lanes), x.data(), x.size());
            const auto slopes = on(Program({in_xy(known.text).derivative(0)}, lanes), x.data(), x.size());
            for (std::size_t i = 0; i < x.size(); ++i) {
                const Complex exact = known.exact({x[i], step});
                CHECK(values[i] == doctest::Approx(exact.real()).epsilon(2e-15));
                CHECK(slopes[i] == doctest::Approx(exact.imag() / step).epsilon(4e-15));
            }
        }
    }
    CHECK(at(in_xy("erf(x)"), 1) == doctest::Approx(0.8427007929497149).epsilon(1e-15));
    CHECK(at(in_xy("erf(x)").derivative(0), 1) == doctest::Approx(0.4151074974205947).epsilon(1e-15));
}

TEST_CASE("slopes are finite where the function is smooth") {
    const struct {
        const char* text;
        double x, slope, curvature;
    } cases[] = {{"if(x > 0, sqrt(x), x)", -1, 1, 0},
                 {"if(x < 1, x^2, 1/x)", 0, 0, 2},
                 {"x^2", 0, 0, 2},
                 {"x^3", -2, 12, -12},
                 {"x^(y + 2)", 0, 0, 2},
                 {"x^(y + 1)", 0, 1, 0},
                 {"max(x, 0)^1.5", -1, 0, 0},
                 {"(x^2 + y^2)^1.5", 0, 0, 0},
                 {"sqrt(x^2 + 1)", 0, 0, 1},
                 {"(x^2 + 4)^0.5", 0, 0, 0.5},
                 {"abs(x)^3", 0, 0, 0},
                 {"abs(x)^2", 0, 0, 2},
                 {"cos(abs(x))", 0, 0, -1},
                 {"sech(x)", 1000, 0, 0},
                 {"tanh(x)", -1000, 0, 0},
                 {"3/cosh(x)^2", 1000, 0, 0},
                 {"atan(exp(x))", 1000, 0, 0}};
    for (const auto& entry : cases) {
        CAPTURE(std::string(entry.text));
        const Formula slope = in_xy(entry.text).derivative(0);
        CHECK(at(slope, entry.x) == entry.slope);
        CHECK(at(slope.derivative(0), entry.x) == entry.curvature);
    }
}

TEST_CASE("a value has the same bits wherever it stands in a batch") {
    std::mt19937 random(3);
    std::vector<double> x(600);
    for (double& point : x) point = std::ldexp(std::normal_distribution()(random), random() % 5 == 0 ? 40 : 0);
    x[7] = INFINITY;
    x[20] = NAN;
    x[33] = 1e300;
    for (const Known& known : known_functions) {
        for (int lanes = 1; lanes <= available_lanes(); lanes *= 2) {
            CAPTURE(std::string(known.text));
            const Program program({in_xy(known.text)}, lanes);
            const auto whole = on(program, x.data(), x.size());
            int differing = 0;
            for (std::size_t first = 0, count = 1; first + count <= x.size(); first += count, count = count % 11 + 1) {
                const auto part = on(program, x.data() + first, count);
                for (std::size_t i = 0; i < count; ++i) differing += same_bits(part[i], whole[first + i]) ? 0 : 1;
            }
            CHECK(differing == 0);
        }
    }
}

TEST_CASE("operations that share a pass are each rounded as they would be alone") {
    std::mt19937 random(4);
    std::vector<double> x(21);
    for (double& point : x) point = std::normal_distribution()(random);
    // The volatile keeps the compiler from fusing a product with a sum. A comma takes the first operand.
    const auto apply = [](char symbol, double a, double b) -> double {
        const volatile double value = symbol == '+' ? a + b : symbol == '-' ? a - b : symbol == '*' ? a * b : a;
        return value;
    };
    const auto side = [](char symbol, const std::string& number) {
        return symbol == ',' ? std::string("x") : std::string("(x") + symbol + number + ')';
    };
    for (int lanes = 1; lanes <= available_lanes(); lanes *= 2) {
        for (const char outer : {'+', '-', '*'}) {
            for (const char left : {'+', '-', '*', ','}) {
                for (const char right : {'+', '-', '*', ','}) {
                    const std::string text = side(left, "0.3") + outer + side(right, "1.7");
                    CAPTURE(text);
                    std::vector<double> expected;
                    expected.reserve(x.size());
                    for (const double at : x)
                        expected.push_back(apply(outer, apply(left, at, 0.3), apply(right, at, 1.7)));
                    CHECK(on(Program({in_xy(text)}, lanes), x.data(), x.size()) == expected);
                }
            }
        }
    }
}

TEST_CASE("formulas evaluated together equal those evaluated apart, from any thread") {
    // The series keeps more values alive than the stack holds.
    std::string series = "0";
    for (int k = 1; k <= 1200; ++k) series += "+exp(x/" + std::to_string(k) + ")";
    const std::vector<Formula> formulas{
        in_xy("sin(x)"), in_xy("sin(x)^2 + sin(x)"), in_xy("sin(x)"), in_xy("x"), in_xy("c"),
        in_xy(series),   in_xy(series).derivative(0)};
    const std::vector<double> x{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1};
    const Program together(formulas);
    std::vector<double> values[2];
    const auto evaluate = [&](std::vector<double>& all) {
        all.resize(formulas.size() * x.size());
        std::vector<double*> results;
        for (std::size_t k = 0; k < formulas.size(); ++k) results.push_back(&all[k * x.size()]);
        const double* const variables[] = {x.data(), nullptr};
        for (int repeat = 0; repeat < 20; ++repeat) together.evaluate(x.size(), variables, results.data());
    };
    std::thread other([&] { evaluate(values[1]); });
    evaluate(values[0]);
    other.join();
    std::vector<double> apart;
    for (const Formula& formula : formulas) {
        for (const double value : on(Program({formula}), x.data(), x.size())) apart.push_back(value);
    }
    CHECK(values[0] == apart);
    CHECK(values[1] == apart);
}

}  // namespace
}  // namespace lozenge::formula
