// An author's model as a complete equation, and how to call its functions of the fields.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "lozenge/adapter.hpp"
#include "lozenge/detail/lanes.hpp"

namespace lozenge::sdk {

/// The number that all but the gradient is evaluated on.
using Real = Lanes<2>;

/// u_tt − u_xx = −V′(u), with v = u_t and w = u_x.
template <class Potential, class T>
struct WaveEquation : Potential {
    T S(T u, T v, T w) const { return this->V(u) + v * v / 2 - w * w / 2; }
    T energy_density(T u, T v, T w) const { return this->V(u) + v * v / 2 + w * w / 2; }
    T momentum_density(T /*u*/, T v, T w) const { return -v * w; }

    void describe(auto& equation) const {
        equation.fields = {"u", "v", "w"};
        equation.K = {{0, -1, 0}, {1, 0, 0}, {0, 0, 0}};
        equation.L = {{0, 0, 1}, {0, 0, 0}, {-1, 0, 0}};
        equation.invariant("energy", &WaveEquation::energy_density);
        equation.invariant("momentum", &WaveEquation::momentum_density);
        if constexpr (requires(const Potential& own) { own.describe(equation); }) Potential::describe(equation);
    }
};

template <template <class> class Model>
concept HasS = requires {
    &Model<Real>::S;
};

template <template <class> class Model, class T>
using Equation = std::conditional_t<HasS<Model>, Model<T>, WaveEquation<Model<T>, T>>;

template <class Result, class Class, class... Fields>
constexpr std::size_t count_arguments(Result (Class::*)(Fields...) const) {
    return sizeof...(Fields);
}

template <template <class> class Model>
inline constexpr std::size_t field_count = count_arguments(&Equation<Model, Real>::S);

/// What `describe` fills in: `fields`, `K` and `L`, and by the functions below whatever else the model offers.
template <class Model, class... Fields>
struct Description : Layout {
    /// A const member function with the arguments of S.
    using Density = Real (Model::*)(Fields...) const;
    std::vector<Density> derived_functions;
    std::vector<Density> invariant_functions;

    void derived_field(const std::string& name, Density function) {
        derived_fields.push_back(name);
        derived_functions.push_back(function);
    }

    void invariant(const std::string& name, Density density) {
        invariants.push_back(name);
        invariant_functions.push_back(density);
    }

    /// The formula for a field's initial value, where a job gives none.
    void initial(const std::string& field, const std::string& formula) {
        initial_defaults.resize(fields.size());
        for (std::size_t f = 0; f < fields.size(); ++f) {
            if (fields[f] != field) continue;
            initial_defaults[f] = formula;
            return;
        }
        throw std::invalid_argument("initial(\"" + field + "\", ...) names no field. Set the fields first.");
    }
};

}  // namespace lozenge::sdk
