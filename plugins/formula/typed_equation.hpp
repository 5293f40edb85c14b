#pragma once

#include <lozenge/adapter.hpp>
#include <lozenge/formula.hpp>
#include <vector>

/// The equation that a job's parameters spell out. The variables of its formulas are the fields, then x and t,
/// and then y and z as far as it has these axes.
struct TypedEquation {
    static std::vector<lozenge::sdk::Declaration> declarations();

    /// Throws a message that begins with the name of the parameter at fault.
    explicit TypedEquation(const LozengeSetup& setup);

    lozenge::sdk::Layout layout;  ///< The fields, K, each L and the names of the invariants.
    lozenge::formula::Formula S;
    std::vector<lozenge::formula::Formula> densities;  ///< Of the invariants.
};
