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

    // The real root of the cubic. With sinh 3θ = k D/eps, the identity sinh 3θ = 3 sinh θ + 4 sinh³θ gives
    // D = eps E (w + 1 + 1/w)/3, where w = exp 2|θ|. Nothing in it cancels, so it holds its digits as chi → 0.
    T E(T /*A*/, T D, T /*H*/) const {
        const T linear = D / eps;
        const T k = sqrt(6.75 * chi / eps);
        return select(chi == 0, linear, [&] {
            const T y = abs(k * linear);
            const T w = square(cbrt(y + sqrt(1 + y * y)));
            return linear * (3 * w / (1 + w * (1 + w)));
        });
    }

    // ∫ E dD − mu H²/2.
    T S(T A, T D, T H) const {
        const T E2 = square(E(A, D, H));
        return eps * E2 / 2 + 0.75 * chi * E2 * E2 - mu * H * H / 2;
    }

    // By hand, since the derivative of S would find E again by a long way round.
    std::array<T, 3> gradient(T A, T D, T H) const { return {0, E(A, D, H), -mu * H}; }

    T energy(T A, T D, T H) const { return S(A, D, H) + mu * H * H; }
    T momentum(T /*A*/, T D, T H) const { return mu * D * H; }
};

LOZENGE_PLUGIN(Maxwell, "maxwell", "1.0.0", "D_t + H_x = 0, (mu H)_t + E_x = 0, D = eps E + chi E^3",
               .authors = "The Lozenge project")
