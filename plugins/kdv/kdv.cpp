// The Korteweg–de Vries equation, with the potential phi_x = u, the slope v = u_x and the flux w_x = −u_t/2.
#include <lozenge/plugin.hpp>

template <class T>
struct KortewegDeVries {
    void describe(auto& equation) const {
        equation.fields = {"phi", "u", "v", "w"};
        equation.K = {{0, 0.5, 0, 0}, {-0.5, 0, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, 0}};
        equation.L = {{0, 0, 0, 1}, {0, 0, -1, 0}, {0, 1, 0, 0}, {-1, 0, 0, 0}};
        equation.invariant("energy", &KortewegDeVries::energy);
        equation.invariant("momentum", &KortewegDeVries::momentum);
        equation.invariant("mass", &KortewegDeVries::mass);
    }

    T S(T /*phi*/, T u, T v, T w) const { return u * u * u - u * w + v * v / 2; }

    T energy(T /*phi*/, T u, T v, T /*w*/) const { return v * v / 2 - u * u * u; }
    T momentum(T /*phi*/, T u, T /*v*/, T /*w*/) const { return u * u / 2; }
    T mass(T /*phi*/, T u, T /*v*/, T /*w*/) const { return u; }
};

LOZENGE_PLUGIN(KortewegDeVries, "kdv", "1.0.0", "u_t + 6 u u_x + u_xxx = 0", .authors = "The Lozenge project")
