// Numbers and functions from the entries of a job, any of which may be a formula.
#pragma once

#include <cstdint>
#include <functional>
#include <lozenge/formula.hpp>
#include <optional>
#include <string>
#include <vector>

#include "job/document.hpp"
#include "plugins/host/parameter.hpp"
#include "problem/problem.hpp"

namespace lozenge::input {

/// The variables of a formula in space and time are x, t, and then y and z as far as the job has them.
inline constexpr int variable_t = 1;
constexpr int variable_of_axis(int axis) { return axis == 0 ? 0 : variable_t + axis; }

/// `formula` is in space and time. With a `fixed_time`, t stands for that, and the function is one of space alone.
[[nodiscard]] SpaceTimeFunction make_function(const std::string& name, const formula::Formula& formula,
                                              std::optional<double> fixed_time = std::nullopt);

/// The axes that mesh.domain lists, from 1 to `max_axes`. A domain that is malformed is refused later.
[[nodiscard]] int dimensions_of(const Entry& root);

/// Names for formulas, such as psi for psi_re + i · psi_im.
using Definitions = decltype(formula::Scope::definitions);

/// Holds the job's constants, and later its definitions. Each function refuses an entry that is not what it reads.
class Values {
public:
    /// Evaluates the constants, in the order of their need for one another.
    explicit Values(const Document& document);

    /// The real ones.
    [[nodiscard]] ConstantValues constants() const { return {scope_.constants.begin(), scope_.constants.end()}; }
    [[nodiscard]] bool is_constant(const std::string& name) const {
        return scope_.constants.contains(name) || is_complex_constant(name);
    }
    [[nodiscard]] bool is_complex_constant(const std::string& name) const { return scope_.definitions.contains(name); }

    using Check = std::function<void(const Entry&, const formula::ComplexFormula&, const std::vector<std::string>&)>;

    /// `value` is in space and time.
    void define(const std::string& name, const formula::ComplexFormula& value) { scope_.functions[name] = value; }
    void set_noise(decltype(formula::Scope::noise) noise) { scope_.noise = std::move(noise); }
    /// It is shown each formula that is parsed from now on, with its variables.
    void set_check(Check check) { check_ = std::move(check); }
    /// Those of the job's key "definitions".
    [[nodiscard]] const Definitions& definitions() const { return scope_.functions; }
    /// Whether a text names one of them, or calls a special function or noise.
    [[nodiscard]] bool needs_definitions(const std::string& text) const;

    /// Those of a formula in space and time.
    [[nodiscard]] const std::vector<std::string>& variables() const { return variables_; }

    /// Finite.
    [[nodiscard]] double real(const Entry& entry) const;
    [[nodiscard]] double positive(const Entry& entry) const;
    [[nodiscard]] std::int64_t whole(const Entry& entry, std::int64_t least, std::int64_t most) const;
    /// A formula in space and time.
    [[nodiscard]] formula::Formula in_space_time(const Entry& entry) const;
    [[nodiscard]] formula::ComplexFormula complex_in_space_time(const Entry& entry) const;
    /// `text`, which belongs to `entry`, in the given variables. The definitions are in those too, and hide constants.
    [[nodiscard]] formula::Formula parse(const Entry& entry, const std::string& text,
                                         const std::vector<std::string>& variables,
                                         const Definitions& definitions = {}) const;
    [[nodiscard]] formula::ComplexFormula parse_complex(const Entry& entry, const std::string& text,
                                                        const std::vector<std::string>& variables,
                                                        const Definitions& definitions = {}) const;

private:
    [[nodiscard]] formula::Scope scope_with(const std::vector<std::string>& variables, Definitions definitions) const;
    void define_constant(const Entry& entry);
    /// For a value that must be a number.
    [[nodiscard]] formula::ComplexFormula parse_fixed(const Entry& entry, bool may_be_complex) const;

    formula::Scope scope_;  ///< Its definitions are the complex constants.
    std::vector<std::string> variables_{"x", "t"};
    std::vector<std::string> defined_names_;  ///< Of the job's definitions, read or not.
    Check check_;
};

}  // namespace lozenge::input
