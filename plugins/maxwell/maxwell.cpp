// Maxwell's equations for a plane wave in a Kerr medium, with the vector potential A: E = −A_t and mu H = A_x.
#include <lozenge/plugin.hpp>

template <class T>
struct Maxwell {
    T eps = 1;
    T mu = 1;
    T chi = 0;

    void parameters(auto& declare) {
        declare(eps, "eps", "The permittivity", {.more_than = 0});
        declare(mu, "mu", "The permeability", {.more_than = 0});
        declare(chi, "chi", "The Kerr coefficient, in D = eps E + chi E^3", {.at_least = 0});
    }

    void describe(auto& equation) const {
        equation.fields = {"A", "D", "H"};
        equation.K = {{0, 1, 0}, {-1, 0, 0}, {0, 0, 0}};
        equation.L = {{0, 0, 1}, {0, 0, 0}, {-1, 0, 0}};
        equation.derived_field("E", &Maxwell::E);
        equation.invariant("energy", &Maxwell::energy);
        equation.invariant("momentum", &Maxwell::momentum);
    }

    // The real root of the cubic, from sinh 3θ = 3 sinh θ + 4 sinh³θ, in a form that holds its digits as chi → 0.
    T E(T /*A*/, T D, T /*H*/) const {
        return select(chi == 0, D / eps, [&] {
            const T s = sinh(asinh(1.5 * sqrt(3 * chi / eps) / eps * D) / 3);
            return D / (eps * (1 + 4 * s * s / 3));
        });
    }

    // ∫ E dD − mu H²/2.
    T S(T A, T D, T H) const {
        const T E2 = square(E(A, D, H));
        return eps * E2 / 2 + 0.75 * chi * E2 * E2 - mu * H * H / 2;
    }

    T energy(T A, T D, T H) const { return S(A, D, H) + mu * H * H; }
    T momentum(T /*A*/, T D, T H) const { return mu * D * H; }
};

LOZENGE_PLUGIN(Maxwell, "maxwell", "1.0.0", "D_t + H_x = 0, (mu H)_t + E_x = 0, D = eps E + chi E^3",
               .authors = "The Lozenge project")
