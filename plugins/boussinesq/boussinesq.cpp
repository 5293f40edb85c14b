// The "good" Boussinesq equation, as u_t = f_xx and f_t = u + u² − u_xx. The slope fx of the potential is a velocity.
#include <lozenge/plugin.hpp>

template <class T>
struct Boussinesq {
    void describe(auto& equation) const {
        equation.fields = {"u", "f", "ux", "fx"};
        equation.K = {{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, 0}};
        equation.L = {{0, 0, -1, 0}, {0, 0, 0, -1}, {1, 0, 0, 0}, {0, 1, 0, 0}};
        equation.invariant("energy", &Boussinesq::energy);
        equation.invariant("momentum", &Boussinesq::momentum);
        equation.invariant("mass", &Boussinesq::mass);
    }

    T S(T u, T /*f*/, T ux, T fx) const { return (ux * ux + fx * fx - u * u) / 2 - u * u * u / 3; }

    T energy(T u, T f, T ux, T fx) const { return ux * ux + fx * fx - S(u, f, ux, fx); }
    T momentum(T u, T /*f*/, T /*ux*/, T fx) const { return -u * fx; }
    T mass(T u, T /*f*/, T /*ux*/, T /*fx*/) const { return u; }
};

LOZENGE_PLUGIN(Boussinesq, "boussinesq", "1.0.0", "u_tt = u_xx - u_xxxx + (u^2)_xx", .authors = "The Lozenge project")
