#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <random>
#include <utility>

#include "values.hpp"

namespace lozenge::formula {
namespace {

std::string complaint(const std::string& text) {
    try {
        (void)in_xy(text);
    } catch (const Error& error) {
        return error.what();
    }
    return "accepted";
}

std::string repeated(const std::string& text, int times) {
    std::string all;
    for (int i = 0; i < times; ++i) all += text;
    return all;
}

TEST_CASE("formulas read as a mathematician expects, whether folded or evaluated") {
    // X stands for 2: once as a number, once as a variable.
    const std::pair<const char*, double> cases[] = {{"-X^2", -4},
                                                    {"X^3^2", 512},
                                                    {"X^-1", 0.5},
                                                    {"(1-X)^0", 1},
                                                    {"1/X", 0.5},
                                                    {"sech(500*X)", 0},
                                                    {"X**3", 8},
                                                    {"-X**2", -4},
                                                    {"X^-X^2", 0.0625},
                                                    {"8/X/X", 2},
                                                    {"8-X-X", 4},
                                                    {"X*-3", -6},
                                                    {"--X", 2},
                                                    {"+X", 2},
                                                    {"1+X*3", 7},
                                                    {"(1+X)*3", 9},
                                                    {"(-X)^3", -8},
                                                    {"(-X)^(X+1)", -8},
                                                    {"(X-2)^(X-2)", 1},
                                                    {"1 < X < 3", 1},
                                                    {"3 < X < 4", 0},
                                                    {"3 > X > 1", 1},
                                                    {"X <= 2", 1},
                                                    {"X >= 3", 0},
                                                    {"X == 2", 1},
                                                    {"X != 2", 0},
                                                    {"1 + X > 2", 1},
                                                    {"if(X > 1, 5, 1/0)", 5},
                                                    {"if(X - 2, log(-X), 7)", 7},
                                                    {"min(X, 5, -1)", -1},
                                                    {"max(X, 5)", 5},
                                                    {"round(X + 0.5)", 3},
                                                    {"round(-X - 0.5)", -3},
                                                    {"floor(-X/4)", -1},
                                                    {"sign(X - 2)", 0},
                                                    {"sign(-X)", -1},
                                                    {"abs(-X)", 2},
                                                    {".5e1*X", 10},
                                                    {"1.*X", 2},
                                                    {"c*X", 6},
                                                    {"−X × ω", -4},
                                                    {"X*π/pi", 2},
                                                    {" X\t+\n1 ", 3},
                                                    {"(2*X)^1.5", 8},
                                                    {"(2*X)^-0.5", 0.5},
                                                    {"1/cosh(500*X)^2", 0},
                                                    {"tanh(500*X)", 1},
                                                    {"exp(-500*X)", 0}};
    for (const auto& entry : cases) {
        for (const char stand_in : {'2', 'x'}) {
            std::string text = entry.first;
            for (char& letter : text) letter = letter == 'X' ? stand_in : letter;
            CAPTURE(text);
            CHECK(in_xy(text).constant().has_value() >= (stand_in == '2'));
            for (int lanes = 1; lanes <= available_lanes(); lanes *= 2) {
                CHECK(at(in_xy(text), 2, 0, lanes) == entry.second);
            }
        }
    }
}

TEST_CASE("an undefined number is not hidden by a decision") {
    for (const char* text : {"min(log(x), 1)", "max(1, log(x))", "if(log(x), 1, 2)", "log(x) < 1", "sign(log(x))"}) {
        CAPTURE(text);
        CHECK(std::isnan(at(in_xy(text), -1)));
    }
}

TEST_CASE("errors give the cause, the position and the mend") {
    const std::pair<std::string, const char*> cases[] = {
        {" ", "empty"},
        {"2x", R"(operator is missing before "x" at character 2 of "2x". Write products with *)"},
        {"ω + sinn(x)", R"(unknown function "sinn" at character 5)"},
        {"sqr(x)", R"(Did you mean "sqrt"?)"},
        {"Pi", R"(Did you mean "pi"?)"},
        {"e^x", "exp(a)"},
        {"t", "cannot depend on t"},
        {"c(x + 1)", "not a function"},
        {"sin x", "Write sin(...)"},
        {"1 + (2*(x)", "never closed at character 5"},
        {"x)", "closes nothing"},
        {"x +", "a value is missing at the end"},
        {"x * / 2", "a value is missing at character 5"},
        {"0,5", "decimal mark"},
        {"1.2.3", "operator is missing"},
        {"atan2(x)", "Write atan2(a, b)"},
        {"if(x, 1)", "Write if(condition, a, b)"},
        {"x = 1", "=="},
        {"1e999", "out of range"},
        {"x\x1b[2J", R"("x [2J")"},
        {repeated("(", 10'000), "nested more than 200"},
        {repeated("-", 10'000) + "1", "nested more than 200"},
        {repeated("2^", 10'000) + "1", "nested more than 200"},
        {repeated("x+", 60'000) + "1", "the limit is 100000"}};
    for (const auto& entry : cases) {
        const std::string message = complaint(entry.first);
        CAPTURE(message);
        CHECK(message.find(entry.second) != std::string::npos);
        CHECK(message.size() < 250);
    }
}

TEST_CASE("formulas at the limits work") {
    CHECK(at(in_xy(repeated("(", max_nesting) + "x" + repeated(")", max_nesting)), 2) == 2);
    const Formula longest = in_xy(repeated("x+", max_length / 2 - 1) + "x");
    CHECK(at(longest, 2) == max_length);
    CHECK(longest.derivative(0).constant() == max_length / 2);
}

TEST_CASE("any text is either a formula or an error") {
    const char* const pieces[] = {"x", "y", "2", "0", "(", ")", "-", "*", "/", "^", "<", ",", "if(", "cosh(", "\xCE"};
    std::mt19937 random(1);
    int accepted = 0;
    for (int trial = 0; trial < 5000; ++trial) {
        std::string text;
        for (auto length = random() % 8; length > 0; --length) text += pieces[random() % std::size(pieces)];
        if (complaint(text) != "accepted") continue;
        ++accepted;
        CHECK_NOTHROW(at(in_xy(text).derivative(0), 1, 2));
    }
    CHECK(accepted > 100);
}

TEST_CASE("a formula knows what it depends on") {
    CHECK(in_xy("sin(x) + (c - 3)*y").depends_on(0));
    CHECK_FALSE(in_xy("sin(x) + (c - 3)*y").depends_on(1));
    CHECK_FALSE(in_xy("if(c > 0, x, y)").depends_on(1));
    CHECK(in_xy("(1 - cos(x)) + y^2/2").derivative(1).derivative(1).constant() == 1.0);
    CHECK(in_xy("c*(x - y/3) + 1").is_affine());
    for (const char* text : {"x*y", "1/x", "x + floor(y)", "abs(x)", "x^2"}) CHECK_FALSE(in_xy(text).is_affine());
    CHECK(names_in("a*sin(b) + 1e3") == std::vector<std::string>{"a", "b"});
    for (const char* name : {"c_1", "ω", "sin"}) CHECK(is_free_name(name));
    for (const char* name : {"", "1c", "a b", "a.b", "pi"}) CHECK_FALSE(is_free_name(name));
}

}  // namespace
}  // namespace lozenge::formula
