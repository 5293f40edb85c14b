// A string on a bed of stiffening springs: u_tt - c^2 u_xx = -k u - g u^3.
#include <lozenge/plugin.hpp>

template <class T>
struct PinnedString {
    double c = 1;  // It enters L, so it is a plain number.
    T k = 1;       // A T may be a formula in x and t.
    T g = 1;

    void parameters(auto& declare) {
        declare(c, "c", "The speed of waves on the free string", {.more_than = 0});
        declare(k, "k", "The linear stiffness of the springs");
        declare(g, "g", "Their cubic stiffness");
    }

    void describe(auto& equation) const {
        equation.fields = {"u", "v", "w"};
        equation.K = {{0, -1, 0}, {1, 0, 0}, {0, 0, 0}};
        equation.L = {{0, 0, c * c}, {0, 0, 0}, {-c * c, 0, 0}};
        equation.invariant("energy", &PinnedString::energy);
    }

    T S(T u, T v, T w) const { return k * u * u / 2 + g * pow(u, 4) / 4 + v * v / 2 - c * c * w * w / 2; }

    T energy(T u, T v, T w) const { return S(u, v, w) + c * c * w * w; }
};

LOZENGE_PLUGIN(PinnedString, "pinned-string", "1.0.0", "u_tt - c^2 u_xx = -k u - g u^3",
               .authors = "The Lozenge project")
