// The multisymplectic form of a typed equation, as python/lozenge/symbolic finds it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "plugins/host/notation.hpp"

namespace lozenge {

struct DerivationRequest {
    /// A constant with no value stays a symbol, so that one derivation serves for all its values.
    using Constants = std::map<std::string, std::optional<double>>;

    /// A name that the job defines. It stays opaque.
    struct Definition {
        std::string varies;     ///< Those of the letters "xtyz" on which it depends.
        bool is_rough = false;  ///< Whether it has jumps or corners.
        bool is_complex = false;
    };

    std::vector<std::string> equations{};  ///< Empty if there is a Lagrangian.
    std::string lagrangian{};
    std::optional<std::vector<std::string>> complex{};  ///< With none, an equation that holds i is complex.
    std::optional<int> dimensions{};                    ///< With none, as far as the text differentiates.
    std::optional<Constants> constants{};               ///< With none, every name that has no derivative is one.
    std::string geometry{};                             ///< Empty, or "polar" or "spherical", where x is the radius.
    std::map<std::string, Definition> definitions{};

    /// From a user's word for it, which `key` names in a refusal.
    void set_geometry(std::string_view key, const std::string& name);
    /// As the package takes it. Equal requests have equal texts.
    [[nodiscard]] std::string json() const;
    /// What was typed, on one line.
    [[nodiscard]] std::string typed() const;
};

/// K z_t + Σ_a L_a ∂z/∂x_a = ∇S(z). Every formula is real, and in the language of jobs.
struct Derivation {
    using Matrix = std::vector<std::vector<std::string>>;               ///< Rows of formulas in the constants.
    using Formulas = std::vector<std::pair<std::string, std::string>>;  ///< Each after its name.

    int dimensions = 1;
    std::vector<std::string> constants;   ///< Those that were left as symbols.
    std::map<std::string, double> fixed;  ///< Those whose values were put in.
    std::string lagrangian;               ///< For people.
    std::vector<std::string> fields;
    std::vector<std::string> fluxes;  ///< In a radial geometry, the fields whose derivative is a divergence.
    Matrix K;
    std::vector<Matrix> L;  ///< By axis.
    std::string S;          ///< In the fields, the coordinates, t and the constants, as are the next two.
    Formulas derived;
    Formulas invariants;  ///< Where "energy" or a momentum is absent, the general expression is right.
    Formulas damping;     ///< The equation's own rates, by field, in the coordinates, t and the constants.
    Notation notation;
    std::vector<std::string> nonzero;  ///< Formulas in the constants. The form holds only where none of them is 0.

    std::string text;   ///< All of it for people. A derivation that was stored with a result has none.
    std::string latex;  ///< Likewise.
    std::string json;   ///< All but `text` and `latex`, as results store it.
};

/// From the object that the package gives, or from `Derivation::json`. Refuses anything else.
[[nodiscard]] Derivation read_derivation(std::string_view json);

}  // namespace lozenge
