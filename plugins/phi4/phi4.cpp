// The φ⁴ model: a double well, with kinks between its vacua u = ±1.
#include <lozenge/plugin.hpp>

template <class T>
struct Phi4 {
    T V(T u) const { return square(1 - u * u) / 4; }
};

LOZENGE_PLUGIN(Phi4, "phi4", "1.0.0", "u_tt - u_xx = u - u^3", .authors = "The Lozenge project")
