// The derivative of each special function is written in these same functions, so every order exists.
#include "special.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <string>

#include "function.hpp"
#include "slopes.hpp"
#include "special_values.hpp"

namespace lozenge::formula {
namespace special {
namespace {

using slopes::Term;

// clang-format off
enum class Kind { besselj, hermite, gamma, polygamma, lambertw, omega, ellipk, ellipd, sn, cn, dn, sn_integral };
constexpr const char* kind_names[] = {
    "besselj", "hermite", "gamma", "polygamma", "lambertw", "lambertw", "ellipk", "ellipd", "sn", "cn", "dn", "sn2"};
// clang-format on

/// A function of x, or of x and m. `n` is its fixed order or degree, if it has one.
class SpecialFunction final : public Function {
public:
    SpecialFunction(Kind kind, double n)
        : Function(std::string(kind_names[static_cast<int>(kind)]) + ' ' + std::to_string(static_cast<int>(kind)) +
                   ' ' + std::to_string(std::bit_cast<std::uint64_t>(n + 0.0))),
          kind_(kind),
          n_(n) {}

    void evaluate(std::size_t count, const Arguments& arguments, double* values) const override {
        for (std::size_t i = 0; i < count; ++i) values[i] = value(arguments[0][i], arguments[1][i]);
    }

    [[nodiscard]] Formula slope(int argument) const override {
        Builder builder;
        const Term x{&builder, builder.variable(0)}, m{&builder, builder.variable(1)};
        return builder.finish((argument == 0 ? along_x(x, m) : along_m(x, m)).id);
    }

    static Term of(Kind kind, Term x, double n = 0) { return of(kind, x, x.beside(0), n); }
    static Term of(Kind kind, Term x, Term m, double n = 0) {
        return {x.builder, x.builder->call(std::make_shared<SpecialFunction>(kind, n), {x.id, m.id, no_node})};
    }

private:
    // clang-format off
    [[nodiscard]] double value(double x, double m) const {
        switch (kind_) {
            case Kind::besselj:     return bessel_j(n_, x);
            case Kind::hermite:     return hermite(static_cast<unsigned>(n_), x);
            case Kind::gamma:       return gamma(x);
            case Kind::polygamma:   return polygamma(static_cast<int>(n_), x);
            case Kind::lambertw:    return lambert_w(x);
            case Kind::omega:       return wright_omega(x);
            case Kind::ellipk:      return elliptic_k(x);
            case Kind::ellipd:      return elliptic_d(x);
            case Kind::sn:          return jacobi(x, m).sn;
            case Kind::cn:          return jacobi(x, m).cn;
            case Kind::dn:          return jacobi(x, m).dn;
            case Kind::sn_integral: return integral_of_sn_squared(x, m);
        }
        return NAN;
    }

    [[nodiscard]] Term along_x(Term x, Term m) const {
        using enum Kind;
        const Term y = of(kind_, x, n_);
        switch (kind_) {
            case besselj:     return (of(besselj, x, n_ - 1) - of(besselj, x, n_ + 1)) / 2;
            case hermite:     return n_ == 0 ? x.beside(0) : 2 * n_ * of(hermite, x, n_ - 1);
            case gamma:       return y * of(polygamma, x, 0);
            case polygamma:   return of(polygamma, x, n_ + 1);
            case lambertw:    return exp(-y) / (1 + y);
            case omega:       return y / (1 + y);
            case ellipk:      return (y - of(ellipd, x)) / (2 * (1 - x));
            case ellipd:      return ((of(ellipk, x) - y) / (1 - x) - y) / (2 * x);
            case sn:          return of(cn, x, m) * of(dn, x, m);
            case cn:          return -(of(sn, x, m) * of(dn, x, m));
            case dn:          return -(m * of(sn, x, m) * of(cn, x, m));
            case sn_integral: return square(of(sn, x, m));
        }
        return x.beside(NAN);
    }
    // clang-format on

    /// With sn = sin φ and I = ∫ sn² du, the amplitude φ has ∂φ/∂m = (sn cn + dn (I − u)) / (2 (1 − m)) at fixed u.
    [[nodiscard]] Term along_m(Term u, Term m) const {
        const Term sn = of(Kind::sn, u, m), cn = of(Kind::cn, u, m), dn = of(Kind::dn, u, m);
        const Term integral = of(Kind::sn_integral, u, m);
        const Term turn = (sn * cn + dn * (integral - u)) / (2 * (1 - m));
        if (kind_ == Kind::sn) return cn * turn;
        if (kind_ == Kind::cn) return -(sn * turn);
        if (kind_ == Kind::dn) return -(sn * (sn / 2 + m * cn * turn)) / dn;
        // m I = u − E(φ, m), where ∂E/∂φ = dn and ∂E/∂m = −I/2.
        return -(integral / 2 + dn * turn) / m;
    }

    Kind kind_;
    double n_;
};

/// W(c exp y) is ω(y + log c), which does not overflow.
Term lambert_term(Term x) {
    const Builder& builder = *x.builder;
    const Node node = builder.nodes()[x.id];
    const double factor = node.operation == Operation::multiply ? builder.value_of(node.arguments[0]).value_or(0) : 1;
    const Node rest = node.operation == Operation::multiply ? builder.nodes()[node.arguments[1]] : node;
    if (!(factor > 0) || rest.operation != Operation::exp) return SpecialFunction::of(Kind::lambertw, x);
    return SpecialFunction::of(Kind::omega, Term{x.builder, rest.arguments[0]} + std::log(factor));
}

/// The work of the recurrences grows with the order.
double order_of(Term first, Kind kind) {
    constexpr double highest = 1000;
    const double n = first.builder->value_of(first.id).value_or(NAN);
    if (kind == Kind::besselj && !(std::abs(n) <= highest)) {
        throw Error("the order of besselj must be a constant from -1000 to 1000");
    }
    if (kind == Kind::hermite && !(n >= 0 && n <= highest && n == std::floor(n))) {
        throw Error("the degree of hermite must be a constant whole number from 0 to 1000");
    }
    return n;
}

}  // namespace
}  // namespace special

std::span<const SpecialForm> special_forms() {
    static constexpr SpecialForm forms[] = {
        {"besselj", 2, "(n, x)"}, {"hermite", 2, "(n, x)"}, {"gamma", 1, "(x)"},
        {"lambertw", 1, "(x)"},   {"ellipk", 1, "(m)"},     {"sn", 2, "(u, m)"},
        {"cn", 2, "(u, m)"},      {"dn", 2, "(u, m)"},      {"noise", 2, "(seed, length)"}};
    return forms;
}

bool is_special_function(std::string_view name) {
    return std::ranges::count(special_forms(), name, &SpecialForm::name) > 0;
}

Id make_special(Builder& builder, std::string_view name, Id first, Id second) {
    using special::Kind, special::SpecialFunction;
    const auto kind = static_cast<Kind>(std::ranges::find(special::kind_names, name) - special::kind_names);
    const slopes::Term a{&builder, first}, b{&builder, second};
    if (kind == Kind::lambertw) return special::lambert_term(a).id;
    if (kind == Kind::besselj || kind == Kind::hermite) {
        return SpecialFunction::of(kind, b, special::order_of(a, kind)).id;
    }
    return second == no_node ? SpecialFunction::of(kind, a).id : SpecialFunction::of(kind, a, b).id;
}

}  // namespace lozenge::formula
