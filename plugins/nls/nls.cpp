// The nonlinear Schrödinger equation for psi = p + i q. With a potential it is the Gross–Pitaevskii equation.
#include <lozenge/plugin.hpp>

template <class T>
struct Schrodinger {
    T g = 2;
    T potential = 0;
    double dispersion = 1;

    void parameters(auto& declare) {
        declare(g, "g", "The strength of the nonlinearity: focusing if positive");
        declare(potential, "potential", "An external potential, such as a trap");
        declare(dispersion, "dispersion", "The coefficient of the Laplacian, of either sign");
    }

    void describe(auto& equation) const {
        const double d = dispersion;
        if (d == 0) throw std::invalid_argument("dispersion: this must not be 0.");
        equation.fields = {"p", "q", "px", "qx"};
        equation.K = {{0, 1, 0, 0}, {-1, 0, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, 0}};
        equation.L = {{0, 0, -d, 0}, {0, 0, 0, -d}, {d, 0, 0, 0}, {0, d, 0, 0}};
        equation.slopes = {"px", "qx"};
        equation.complex_field("psi", "p", "q");
        equation.complex_field("psi_x", "px", "qx");
        if (equation.axes > 1) equation.complex_field("psi_y", "py", "qy");
        if (equation.axes > 2) equation.complex_field("psi_z", "pz", "qz");
        equation.derived_field("density", &Schrodinger::density);
        equation.invariant("energy", &Schrodinger::energy);
        equation.invariant("momentum", &Schrodinger::momentum);
        equation.invariant("mass", &Schrodinger::density);
    }

    T S(T p, T q, T px, T qx) const {
        const T rho = density(p, q, px, qx);
        return g * rho * rho / 4 - potential * rho / 2 + dispersion * (px * px + qx * qx) / 2;
    }

    T density(T p, T q, T /*px*/, T /*qx*/) const { return p * p + q * q; }
    T energy(T p, T q, T px, T qx) const { return 2 * (dispersion * (px * px + qx * qx) - S(p, q, px, qx)); }
    T momentum(T p, T q, T px, T qx) const { return p * qx - q * px; }
};

LOZENGE_PLUGIN(Schrodinger, "nls", "1.0.0", "i psi_t + dispersion psi_xx + g |psi|^2 psi = potential psi",
               .authors = "The Lozenge project")
