// A complex scalar field u1 + i u2, written with no thought of further axes.
#include <lozenge/plugin.hpp>

template <class T>
struct TwoWaves {
    T g = 1;
    T tilt = 0;
    T x;

    void parameters(auto& declare) {
        declare(g, "g", "The strength of the nonlinearity");
        declare(tilt, "tilt", "The slope of the squared mass along x");
        declare.x(x);
    }

    void describe(auto& equation) const {
        equation.derived_field("steepness", &TwoWaves::steepness);
        equation.derived_field("stress", &TwoWaves::stress);
        equation.derived_field("current", &TwoWaves::current);
        equation.invariant("charge", &TwoWaves::charge);
    }

    T V(T u1, T u2) const { return (1 + tilt * x) * (u1 * u1 + u2 * u2) / 2 + g * square(u1 * u1 + u2 * u2) / 4; }

    T steepness(T /*u1*/, T /*v1*/, T w1, T /*u2*/, T /*v2*/, T /*w2*/) const { return abs(w1); }
    T stress(T /*u1*/, T /*v1*/, T w1, T /*u2*/, T /*v2*/, T w2) const { return w1 * w1 + w2 * w2; }
    T current(T u1, T /*v1*/, T w1, T u2, T /*v2*/, T w2) const { return u1 * w2 - u2 * w1; }
    T charge(T u1, T v1, T /*w1*/, T u2, T v2, T /*w2*/) const { return u1 * v2 - u2 * v1; }
};

LOZENGE_PLUGIN(TwoWaves, "two-waves", "1.0.0", "u_tt - u_xx = -(1 + tilt x + g |u|^2) u")
