// Each function and each kind of parameter that the C++ layer has. `which` picks the expression.
#include <lozenge/plugin.hpp>

template <class T>
struct Functions {
    int which = 0;
    T a = 0.5;
    double speed = 1;
    std::string_view second = "q";
    static constexpr double default_series[] = {3, 1};
    std::span<const double> series = default_series;
    T x;
    T t;

    void parameters(auto& declare) {
        declare(which, "which", "The expression", {.at_least = 0, .less_than = 10});
        declare(a, "a", "A coefficient that may vary", {.at_least = 0, .at_most = 2});
        declare(speed, "speed", "A coefficient of L", {.more_than = 0});
        declare(second, "second", "The name of the second field");
        declare(series, "series", "The coefficients of a polynomial, from the highest");
        declare.x(x);
        declare.t(t);
    }

    void describe(auto& equation) const {
        equation.fields = {"p", std::string(second)};
        equation.K = {{0, -1}, {1, 0}};
        equation.L = {{0, speed}, {-speed, 0}};
        equation.initial("p", "sech(x)");
    }

    T S(T p, T q) const {
        using lozenge::sdk::special;
        if (which == 0) return sin(p) * cos(q) + tan(p / 2) + atan(q) + erf(p);
        if (which == 1) return asin(p / 2) + acos(q / 2) + atanh(p / 2) + acosh(q + 3) + asinh(p);
        if (which == 2) return sinh(p) + cosh(q) + tanh(p) / exp(q) + expm1(p) + sech(q);
        if (which == 3) return log(p + 2) + log1p(q / 2) + sqrt(p + 2) + cbrt(q + 2);
        if (which == 4) return pow(p + 2, q) + atan2(p, q + 2) + pow(p + 2, -3) + pow(q + 2, 1.5);
        if (which == 5) return abs(p) * max(q, 0) + min(p, q) * sign(p) + floor(p) * round(q);
        if (which == 6) return select(a == 0, p * p, [&] { return sin(a * p) / a; }) + q * q;
        if (which == 7) return x * p * p + sin(t) * q;
        if (which == 8) return special(p, ::sinh, ::cosh, ::sinh) + q;
        T sum = 0;
        for (const double coefficient : series) sum = sum * p + coefficient;
        return sum + a * q * q;
    }
};

LOZENGE_PLUGIN(Functions, "test-functions", "1.0.0", "Each function of the C++ layer", .authors = "The tests",
               .citation = "Nothing to cite")
