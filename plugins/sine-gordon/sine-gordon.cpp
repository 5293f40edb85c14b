// The sine-Gordon equation: a chain of pendulums, or the phase across a long Josephson junction.
#include <lozenge/plugin.hpp>

template <class T>
struct SineGordon {
    T mass = 1;
    T bias = 0;

    void parameters(auto& declare) {
        declare(mass, "mass", "The frequency of small oscillations");
        declare(bias, "bias", "A uniform force: the bias current of a junction");
    }

    T V(T u) const { return mass * mass * (1 - cos(u)) - bias * u; }
};

LOZENGE_PLUGIN(SineGordon, "sine-gordon", "1.0.0", "u_tt - u_xx = -mass^2 sin(u) + bias",
               .authors = "The Lozenge project")
