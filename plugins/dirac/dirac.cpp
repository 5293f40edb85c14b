// The nonlinear Dirac equation with Soler's scalar self-interaction, for psi1 = p1 + i q1 and psi2 = p2 + i q2.
#include <lozenge/plugin.hpp>

template <class T>
struct Dirac {
    T m = 1;
    T lam = 0.5;

    void parameters(auto& declare) {
        declare(m, "m", "The mass");
        declare(lam, "lam", "The strength of the self-interaction");
    }

    void describe(auto& equation) const {
        equation.fields = {"p1", "q1", "p2", "q2"};
        equation.K = {{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 0, -1}, {0, 0, 1, 0}};
        equation.L = {{0, 0, 0, -1}, {0, 0, 1, 0}, {0, -1, 0, 0}, {1, 0, 0, 0}};
        equation.complex_field("psi1", "p1", "q1");
        equation.complex_field("psi2", "p2", "q2");
        equation.derived_field("density", &Dirac::density);
        equation.invariant("charge", &Dirac::density);
    }

    T S(T p1, T q1, T p2, T q2) const {
        const T scalar = p1 * p1 + q1 * q1 - p2 * p2 - q2 * q2;
        return (m - lam * scalar) * scalar / 2;
    }

    T density(T p1, T q1, T p2, T q2) const { return p1 * p1 + q1 * q1 + p2 * p2 + q2 * q2; }
};

LOZENGE_PLUGIN(Dirac, "dirac", "1.0.0",
               "psi1_t + psi2_x = -i F psi1, psi2_t + psi1_x = i F psi2, F = m - 2 lam (|psi1|^2 - |psi2|^2)",
               .authors = "The Lozenge project")
