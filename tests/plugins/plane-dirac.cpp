// Dirac's equation on a plane, with a mass that may change along y. It has an L of its own for each axis.
#include <lozenge/plugin.hpp>

template <class T>
struct PlaneDirac {
    T m = 1;
    T wall = 0;
    T y;

    void parameters(auto& declare) {
        declare(m, "m", "The uniform part of the mass");
        declare(wall, "wall", "The amplitude of its part in sin(y)");
        declare.y(y);
    }

    void describe(auto& equation) const {
        equation.fields = {"p1", "q1", "p2", "q2"};
        equation.K = {{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 0, -1}, {0, 0, 1, 0}};
        equation.L = {{0, 0, 0, -1}, {0, 0, 1, 0}, {0, -1, 0, 0}, {1, 0, 0, 0}};
        equation.L_y = {{0, 0, 1, 0}, {0, 0, 0, 1}, {-1, 0, 0, 0}, {0, -1, 0, 0}};
    }

    T S(T p1, T q1, T p2, T q2) const { return -(m + wall * sin(y)) * (p1 * p1 + q1 * q1 - p2 * p2 - q2 * q2) / 2; }
};

LOZENGE_PLUGIN(PlaneDirac, "plane-dirac", "1.0.0", "psi_t + sigma_x psi_x + sigma_y psi_y = i M sigma_z psi")
