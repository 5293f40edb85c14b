// The double sine-Gordon equation, whose 4π kink is a bound pair of sine-Gordon kinks at x = ±R.
#include <lozenge/plugin.hpp>

template <class T>
struct DoubleSineGordon {
    T R = 1;

    void parameters(auto& declare) { declare(R, "R", "Half the distance between the two halves of a kink at rest"); }

    // With 1 − cos u = 2 (1 − cos²(u/2)), one cosine serves both terms.
    T V(T u) const {
        const T half = cos(u / 2);
        const T weight = square(sech(R));
        return 2 * (1 - weight) * (1 - half * half) + 4 * weight * (1 + half);
    }
};

LOZENGE_PLUGIN(DoubleSineGordon, "double-sine-gordon", "1.0.0", "u_tt - u_xx = 2 sech(R)^2 sin(u/2) - tanh(R)^2 sin(u)",
               .authors = "The Lozenge project")
