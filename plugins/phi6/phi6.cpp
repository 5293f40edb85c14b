// The φ⁶ model: three vacua, u = 0 and ±1, with kinks between neighbours.
#include <lozenge/plugin.hpp>

template <class T>
struct Phi6 {
    T V(T u) const { return square(u * (1 - u * u)) / 2; }
};

LOZENGE_PLUGIN(Phi6, "phi6", "1.0.0", "u_tt - u_xx = -u (1 - u^2) (1 - 3 u^2)", .authors = "The Lozenge project")
