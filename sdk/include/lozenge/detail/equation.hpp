// An author's model as a complete equation, and how to call its functions of the fields.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "lozenge/adapter.hpp"
#include "lozenge/detail/lanes.hpp"

namespace lozenge::sdk {

/// The number that all but the gradient is evaluated on.
using Real = Lanes<2>;

template <class Result, class Class, class... Fields>
constexpr std::size_t count_arguments(Result (Class::*)(Fields...) const) {
    return sizeof...(Fields);
}

/// How many fields V takes. It may be overloaded, or have default arguments, if it takes one.
template <class Potential, class T>
constexpr std::size_t count_components() {
    constexpr bool takes_one = requires(const Potential& model, T u) { model.V(u); };
    constexpr bool can_be_counted = requires { count_arguments(&Potential::V); };
    if constexpr (!takes_one && can_be_counted) return count_arguments(&Potential::V);
    return 1;
}

template <class Potential, class T, class Components = std::make_index_sequence<count_components<Potential, T>()>,
          class Fields = std::make_index_sequence<3 * count_components<Potential, T>()>>
struct WaveEquation;

/// u_tt − u_xx = −∂V/∂u for each component u, with v = u_t and w = u_x. Component c has the fields 3c, 3c + 1, 3c + 2.
template <class Potential, class T, std::size_t... c, std::size_t... f>
struct WaveEquation<Potential, T, std::index_sequence<c...>, std::index_sequence<f...>> : Potential {
    template <std::size_t>
    using Field = T;

    T S(Field<f>... fields) const {
        const T z[] = {fields...};
        return this->V(z[3 * c]...) + ((z[3 * c + 1] * z[3 * c + 1] / 2) + ...) -
               ((z[3 * c + 2] * z[3 * c + 2] / 2) + ...);
    }
    T energy_density(Field<f>... fields) const {
        const T z[] = {fields...};
        return this->V(z[3 * c]...) + ((z[3 * c + 1] * z[3 * c + 1] / 2) + ...) +
               ((z[3 * c + 2] * z[3 * c + 2] / 2) + ...);
    }
    T momentum_density(Field<f>... fields) const {
        const T z[] = {fields...};
        return ((-z[3 * c + 1] * z[3 * c + 2]) + ...);
    }

    void describe(auto& equation) const {
        constexpr std::size_t n = sizeof...(f);
        if constexpr (n == 3) {
            equation.fields = {"u", "v", "w"};
        } else {
            equation.fields = {("uvw"[f % 3] + std::to_string(f / 3 + 1))...};
        }
        equation.K = zeros(n);
        equation.L = zeros(n);
        for (const std::size_t u : {3 * c...}) {
            equation.K[u + 1][u] = equation.L[u][u + 2] = 1;
            equation.K[u][u + 1] = equation.L[u + 2][u] = -1;
        }
        equation.invariant("energy", &WaveEquation::energy_density);
        equation.invariant("momentum", &WaveEquation::momentum_density);
        if constexpr (requires(const Potential& own) { own.describe(equation); }) Potential::describe(equation);
        if (equation.fields.size() == n) equation.slopes = {equation.fields[3 * c + 2]...};
    }
};

template <template <class> class Model>
concept HasS = requires {
    &Model<Real>::S;
};

template <template <class> class Model, class T>
using Equation = std::conditional_t<HasS<Model>, Model<T>, WaveEquation<Model<T>, T>>;

template <template <class> class Model>
inline constexpr std::size_t field_count = count_arguments(&Equation<Model, Real>::S);

/// What `describe` fills in: `fields`, `K` and `L`, and by the functions below whatever else the model offers.
template <class Model, class... Fields>
struct Description : Layout {
    /// A const member function with the arguments of S.
    using Density = Real (Model::*)(Fields...) const;
    std::vector<Density> derived_functions;
    std::vector<Density> invariant_functions;
    int axes = 1;  ///< How many dimensions in space the job has.
    /// The fields, such as w = u_x, through which second derivatives in x become Laplacians in several dimensions.
    std::vector<std::string> slopes;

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

    /// name = real + i · imaginary, where each part is a field or a derived field.
    void complex_field(const char* name, const char* real, const char* imaginary) {
        notation.complex_fields.push_back({name, real, imaginary});
    }

    /// A function for which the equation on paper is solved, and its order in time. The other fields become auxiliary.
    void unknown(const char* name, std::size_t order) { notation.unknowns.push_back({name, order}); }

    /// What each field is in the unknowns, for people to read.
    void meanings(const std::vector<std::string>& texts) { notation.meanings = texts; }

    // The steps from the initial data to the fields, in the order in which they are to be taken.

    /// name = formula
    void start_formula(const char* name, const char* formula) { add_step(name, formula, LOZENGE_START_FORMULA); }
    /// name = the derivative of a datum or an earlier step, of these orders along x, y and z.
    void start_derivative(const char* name, const char* of, uint32_t x = 1, uint32_t y = 0, uint32_t z = 0) {
        notation.steps.push_back({name, of, LOZENGE_START_DERIVATIVE, {x, y, z}});
    }
    /// name_x = of. On a periodic axis the field `name` jumps by its rise.
    void start_potential(const char* name, const char* of) { add_step(name, of, LOZENGE_START_POTENTIAL); }
    /// name_x = of. On a periodic axis it must not rise.
    void start_integral(const char* name, const char* of) { add_step(name, of, LOZENGE_START_INTEGRAL); }
    /// Δ name = of
    void start_inverse_laplacian(const char* name, const char* of) {
        add_step(name, of, LOZENGE_START_INVERSE_LAPLACIAN);
    }

    /// A job's rate of damping for `name` stands for `factor` times that rate on `field`.
    void damped(const char* name, const char* field, double factor = 1) {
        notation.damped_fields.push_back({name, field, factor});
    }

    /// A formula by which the fields were weighted, and which must be periodic where the mesh is.
    void weight(const char* formula) { notation.weights.emplace_back(formula); }

private:
    void add_step(const char* name, const char* of, uint32_t kind) { notation.steps.push_back({name, of, kind, {}}); }
};

}  // namespace lozenge::sdk
