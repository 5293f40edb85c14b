// The Klein–Gordon–Schrödinger equations: a nucleon field psi = p + i q with a Yukawa coupling to a meson field u.
#include <lozenge/plugin.hpp>

template <class T>
struct KleinGordonSchrodinger {
    void describe(auto& equation) const {
        equation.fields = {"p", "q", "px", "qx", "u", "v", "w"};
        equation.K = {{0, 2, 0, 0, 0, 0, 0}, {-2, 0, 0, 0, 0, 0, 0}, {0, 0, 0, 0, 0, 0, 0}, {0, 0, 0, 0, 0, 0, 0},
                      {0, 0, 0, 0, 0, 1, 0}, {0, 0, 0, 0, -1, 0, 0}, {0, 0, 0, 0, 0, 0, 0}};
        equation.L = {{0, 0, -1, 0, 0, 0, 0}, {0, 0, 0, -1, 0, 0, 0}, {1, 0, 0, 0, 0, 0, 0}, {0, 1, 0, 0, 0, 0, 0},
                      {0, 0, 0, 0, 0, 0, -1}, {0, 0, 0, 0, 0, 0, 0},  {0, 0, 0, 0, 1, 0, 0}};
        equation.slopes = {"px", "qx", "w"};
        equation.complex_field("psi", "p", "q");
        equation.complex_field("psi_x", "px", "qx");
        if (equation.axes > 1) equation.complex_field("psi_y", "py", "qy");
        if (equation.axes > 2) equation.complex_field("psi_z", "pz", "qz");
        equation.derived_field("density", &KleinGordonSchrodinger::density);
        equation.invariant("energy", &KleinGordonSchrodinger::energy);
        equation.invariant("momentum", &KleinGordonSchrodinger::momentum);
        equation.invariant("mass", &KleinGordonSchrodinger::density);
    }

    T S(T p, T q, T px, T qx, T u, T v, T w) const {
        return u * (p * p + q * q) + (px * px + qx * qx - u * u - v * v + w * w) / 2;
    }

    T density(T p, T q, T /*px*/, T /*qx*/, T /*u*/, T /*v*/, T /*w*/) const { return p * p + q * q; }
    T energy(T p, T q, T px, T qx, T u, T v, T w) const { return px * px + qx * qx + w * w - S(p, q, px, qx, u, v, w); }
    T momentum(T p, T q, T px, T qx, T /*u*/, T v, T w) const { return p * qx - q * px - v * w; }
};

LOZENGE_PLUGIN(KleinGordonSchrodinger, "kgs", "1.0.0", "i psi_t + psi_xx/2 + u psi = 0, u_tt - u_xx + u = |psi|^2",
               .authors = "The Lozenge project")
