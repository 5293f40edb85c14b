// A derivation, parsed, with the role that each of its constants takes in a plugin.
#pragma once

#include <lozenge/formula.hpp>
#include <string>
#include <vector>

#include "plugins/symbolic/derivation.hpp"

namespace lozenge {

struct TypedConstant {
    enum class Role {
        varying,  ///< A parameter that may be a function of the coordinates and t.
        fixed,    ///< A parameter that is one number, since a function in its place would give another equation.
        damping,  ///< No parameter: only the damping holds it, and that is the job's.
    };
    std::string name;
    Role role = Role::fixed;
    double value = 1;  ///< Its default.
};

class TypedModel {
public:
    TypedModel(DerivationRequest request, Derivation derivation);

    [[nodiscard]] const DerivationRequest& request() const { return request_; }
    [[nodiscard]] const Derivation& form() const { return form_; }
    [[nodiscard]] const std::vector<TypedConstant>& constants() const { return constants_; }
    /// The fields, the constants, t and the coordinates.
    [[nodiscard]] const std::vector<std::string>& variables() const { return scope_.variables; }
    [[nodiscard]] formula::Formula parsed(const std::string& text) const { return formula::parse(text, scope_); }
    [[nodiscard]] bool is_complex(const std::string& name) const;
    /// Whether a field is an unknown of the typed equation, or a part of one.
    [[nodiscard]] bool is_unknown(const std::string& field) const;
    /// The equation's own damping, by the names that a job gives it under.
    [[nodiscard]] Derivation::Formulas damping() const;
    /// The value where the unknowns are `background`, the other fields 0, the constants their defaults and the
    /// coordinates and t are 1.
    [[nodiscard]] double sample(const formula::Formula& expression, double background = 0) const;

private:
    /// The formulas in the constants that must be known when the plugin is set up.
    [[nodiscard]] std::vector<std::string> structural_formulas() const;
    [[nodiscard]] bool may_vary(const std::string& constant) const;
    [[nodiscard]] TypedConstant::Role role_of(const std::string& constant) const;
    void choose_defaults();

    DerivationRequest request_;
    Derivation form_;
    formula::Scope scope_;
    std::vector<TypedConstant> constants_;
};

/// Whether one of the formulas holds the name.
[[nodiscard]] bool any_names(const std::vector<std::string>& formulas, const std::string& name);

}  // namespace lozenge
