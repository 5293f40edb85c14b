// The wave equation, with every part of a notation. The parameter `fault` spoils one of them.
#include <lozenge/plugin.hpp>

template <class T>
struct Notated {
    std::string_view fault;

    void parameters(auto& declare) { declare(fault, "fault", "What to get wrong"); }

    void describe(auto& equation) const {
        equation.complex_field(fault == "taken" ? "w" : "both", "v", fault == "part" ? "q" : "w");
        if (fault != "no unknown") equation.unknown(fault == "unknown" ? "f" : "u", fault == "order" ? 17 : 2);
        if (fault == "twice") equation.unknown("u", 1);
        equation.meanings({"u", "u_t"});
        equation.start_formula("v", "u_t");
        equation.start_derivative("w", "u", 1, fault == "axis" ? 1 : 0);
        equation.start_potential("a", "u");
        equation.start_integral("b", "w");
        equation.start_inverse_laplacian(fault == "step" ? "x" : "c", "w");
        if (fault == "kind") equation.notation.steps.back().kind = 99;
        equation.damped("u_t", fault == "damped" ? "u_t" : "v", fault == "factor" ? 0 : 2);
        equation.weight("1 + cos(x)^2");
    }

    T V(T /*u*/) const { return 0; }
};

LOZENGE_PLUGIN(Notated, "notated", "1.0.0", "u_tt = u_xx")
