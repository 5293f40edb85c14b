// A string whose slope is declared rightly, or in one of the ways that give no equation in several dimensions.
#include <lozenge/plugin.hpp>

template <class T>
struct String {
    T tension = 2;
    double stiffening = 0;
    double coupling = 0;
    double drift = 0;
    std::string_view slope = "ux";

    void parameters(auto& declare) {
        declare(tension, "tension", "The coefficient of the squared slope");
        declare(stiffening, "stiffening", "That of its fourth power");
        declare(coupling, "coupling", "That of its product with u");
        declare(drift, "drift", "The speed of the medium along x");
        declare(slope, "slope", "The field that is declared a slope");
    }

    void describe(auto& equation) const {
        equation.fields = {"ux", "u", "v"};
        equation.K = {{0, 0, 0}, {0, 0, -1}, {0, 1, 0}};
        equation.L = {{0, -1, 0}, {1, 0, -drift}, {0, drift, 0}};
        equation.slopes = {std::string(slope)};
        equation.invariant("momentum", &String::momentum);
    }

    T S(T ux, T u, T v) const { return (v * v - tension * ux * ux) / 2 + stiffening * pow(ux, 4) + coupling * u * ux; }
    T momentum(T ux, T /*u*/, T v) const { return -tension * v * ux; }
};

LOZENGE_PLUGIN(String, "slopes", "1.0.0", "A string")
