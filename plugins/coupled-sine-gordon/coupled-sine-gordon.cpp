// Two elastic chains that slide past each other in a periodic potential: a Frenkel–Kontorova model with a soft bed.
#include <lozenge/plugin.hpp>

template <class T>
struct CoupledSineGordon {
    double delta = 0.7;
    double c2 = 0.8;

    void parameters(auto& declare) {
        declare(delta, "delta", "The square root of the second chain's mass over the first's", {.more_than = 0});
        declare(c2, "c2", "The speed of sound in the second chain", {.more_than = 0});
    }

    void describe(auto& equation) const {
        const double m = mass();
        const double k = stiffness();
        equation.fields = {"u1", "v1", "w1", "u2", "v2", "w2"};
        equation.K = {{0, -1, 0, 0, 0, 0}, {1, 0, 0, 0, 0, 0}, {0, 0, 0, 0, 0, 0},
                      {0, 0, 0, 0, -m, 0}, {0, 0, 0, m, 0, 0}, {0, 0, 0, 0, 0, 0}};
        equation.L = {{0, 0, 1, 0, 0, 0}, {0, 0, 0, 0, 0, 0}, {-1, 0, 0, 0, 0, 0},
                      {0, 0, 0, 0, 0, k}, {0, 0, 0, 0, 0, 0}, {0, 0, 0, -k, 0, 0}};
        equation.slopes = {"w1", "w2"};
        equation.invariant("energy", &CoupledSineGordon::energy);
        equation.invariant("momentum", &CoupledSineGordon::momentum);
    }

    [[nodiscard]] double mass() const { return delta * delta; }
    [[nodiscard]] double stiffness() const { return mass() * c2 * c2; }

    T S(T u1, T v1, T w1, T u2, T v2, T w2) const {
        return mass() * (1 - cos(u1 - u2)) + (v1 * v1 - w1 * w1 + mass() * v2 * v2 - stiffness() * w2 * w2) / 2;
    }

    T energy(T u1, T v1, T w1, T u2, T v2, T w2) const {
        return S(u1, v1, w1, u2, v2, w2) + w1 * w1 + stiffness() * w2 * w2;
    }

    T momentum(T /*u1*/, T v1, T w1, T /*u2*/, T v2, T w2) const { return -v1 * w1 - mass() * v2 * w2; }
};

LOZENGE_PLUGIN(CoupledSineGordon, "coupled-sine-gordon", "1.0.0",
               "u1_tt - u1_xx = -delta^2 sin(u1 - u2), u2_tt - c2^2 u2_xx = sin(u1 - u2)",
               .authors = "The Lozenge project")
