// A wave equation with one of everything that a job can refer to.
#include <lozenge/plugin.hpp>

template <class T>
struct Medium {
    T stiffness = 1;
    double speed = 1;

    void parameters(auto& declare) {
        declare(stiffness, "stiffness", "May vary", {.more_than = 0});
        declare(speed, "speed", "Enters L, so it may not vary");
    }

    void describe(auto& equation) const {
        equation.fields = {"u", "v", "w"};
        equation.K = {{0, -1, 0}, {1, 0, 0}, {0, 0, 0}};
        equation.L = {{0, 0, speed}, {0, 0, 0}, {-speed, 0, 0}};
        equation.derived_field("flux", &Medium::flux);
        equation.initial("u", "2*x");
    }

    T S(T u, T v, T w) const { return (stiffness * u * u + v * v - w * w) / 2; }
    T flux(T /*u*/, T v, T w) const { return -v * w; }
};

LOZENGE_PLUGIN(Medium, "test-medium", "1.10.0", "u_tt - speed^2 u_xx = -stiffness u")
