// The massive Thirring model, for a wave psi1 = p1 + i q1 that runs right and a wave psi2 = p2 + i q2 that runs left.
#include <lozenge/plugin.hpp>

template <class T>
struct Thirring {
    void describe(auto& equation) const {
        equation.fields = {"p1", "q1", "p2", "q2"};
        equation.K = {{0, 1, 0, 0}, {-1, 0, 0, 0}, {0, 0, 0, 1}, {0, 0, -1, 0}};
        equation.L = {{0, 1, 0, 0}, {-1, 0, 0, 0}, {0, 0, 0, -1}, {0, 0, 1, 0}};
        equation.complex_field("psi1", "p1", "q1");
        equation.complex_field("psi2", "p2", "q2");
        equation.derived_field("density", &Thirring::density);
        equation.invariant("charge", &Thirring::density);
    }

    T S(T p1, T q1, T p2, T q2) const { return p1 * p2 + q1 * q2 + (p1 * p1 + q1 * q1) * (p2 * p2 + q2 * q2) / 2; }

    T density(T p1, T q1, T p2, T q2) const { return p1 * p1 + q1 * q1 + p2 * p2 + q2 * q2; }
};

LOZENGE_PLUGIN(Thirring, "thirring", "1.0.0",
               "i (psi1_t + psi1_x) + psi2 + |psi2|^2 psi1 = 0, i (psi2_t - psi2_x) + psi1 + |psi1|^2 psi2 = 0",
               .authors = "The Lozenge project")
