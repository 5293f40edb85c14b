// Built twice, as plugins whose internal names are the same and whose meanings differ.
// The first is built with fast-math, and the second gives its derivatives by hand.
#include <lozenge/plugin.hpp>

inline double& shared_name() {
    static double value = TWIN;
    return value;
}

template <class T>
struct Twin {
    void describe(auto& equation) const {
        equation.fields = {"p", "q"};
        equation.K = {{0, -1}, {1, 0}};
        equation.L = {{0, -shared_name()}, {shared_name(), 0}};
    }

    T S(T p, T q) const { return TWIN * p * p * q; }

#if TWIN == 2
    std::array<T, 2> gradient(T p, T q) const { return {4 * p * q, 2 * p * p}; }
    std::array<std::array<T, 2>, 2> hessian(T p, T q) const { return {{{4 * q, 4 * p}, {4 * p, 0}}}; }
#endif
};

LOZENGE_PLUGIN(Twin, "twin", "1.0.0", "Two fields that are carried along")
