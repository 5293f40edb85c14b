// S is one function of the table: name(p), or name(p, q).
#include <lozenge/plugin.hpp>

template <class T>
struct OneFunction {
    std::string_view function = "sin";

    void parameters(auto& declare) { declare(function, "function", "The name of the function"); }

    void describe(auto& equation) const {
        equation.fields = {"p", "q"};
        equation.K = {{0, -1}, {1, 0}};
        equation.L = {{0, 1}, {-1, 0}};
    }

    T S(T p, T q) const {
#define UNARY(name, ...) \
    if (function == #name) return name(p);
#define BINARY(name, ...) \
    if (function == #name) return name(p, q);
        LOZENGE_UNARY_FUNCTIONS(UNARY)
        LOZENGE_BINARY_FUNCTIONS(BINARY)
        return 0;
    }
};

LOZENGE_PLUGIN(OneFunction, "function-table", "1.0.0", "One function of the table")
