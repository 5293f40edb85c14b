// The linear Klein–Gordon equation, which with no mass is the wave equation.
#include <lozenge/plugin.hpp>

template <class T>
struct KleinGordon {
    T mass = 1;

    void parameters(auto& declare) { declare(mass, "mass", "The frequency of the longest waves"); }

    T V(T u) const { return mass * mass * u * u / 2; }
};

LOZENGE_PLUGIN(KleinGordon, "klein-gordon", "1.0.0", "u_tt - u_xx = -mass^2 u", .authors = "The Lozenge project")
