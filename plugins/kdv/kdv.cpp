// The Korteweg–de Vries equation, with the potential phi_x = u, the slope v = u_x and the flux w_x = −u_t/2.
#include <lozenge/plugin.hpp>

template <class T>
struct KortewegDeVries {
    double nonlinearity = 6;
    double dispersion = 1;

    void parameters(auto& declare) {
        declare(nonlinearity, "nonlinearity", "The coefficient of u u_x");
        declare(dispersion, "dispersion", "The coefficient of u_xxx, of either sign");
    }

    void describe(auto& equation) const {
        const double d = dispersion;
        if (d == 0) throw std::invalid_argument("dispersion: this must not be 0.");
        equation.fields = {"phi", "u", "v", "w"};
        equation.K = {{0, 0.5, 0, 0}, {-0.5, 0, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, 0}};
        equation.L = {{0, 0, 0, 1}, {0, 0, -d, 0}, {0, d, 0, 0}, {-1, 0, 0, 0}};
        equation.invariant("energy", &KortewegDeVries::energy);
        equation.invariant("momentum", &KortewegDeVries::momentum);
        equation.invariant("mass", &KortewegDeVries::mass);
    }

    T cubic(T u) const { return nonlinearity / 6 * (u * u * u); }
    T S(T /*phi*/, T u, T v, T w) const { return cubic(u) - u * w + dispersion * v * v / 2; }

    T energy(T /*phi*/, T u, T v, T /*w*/) const { return dispersion * v * v / 2 - cubic(u); }
    T momentum(T /*phi*/, T u, T /*v*/, T /*w*/) const { return u * u / 2; }
    T mass(T /*phi*/, T u, T /*v*/, T /*w*/) const { return u; }
};

LOZENGE_PLUGIN(KortewegDeVries, "kdv", "1.0.0", "u_t + nonlinearity u u_x + dispersion u_xxx = 0",
               .authors = "The Lozenge project")
