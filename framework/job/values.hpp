// Numbers and functions from the entries of a job, any of which may be a formula.
#pragma once

#include <cstdint>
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

/// `formula` is in space and time. With a `fixed_time`, t stands for that, and the function is one of space alone.
[[nodiscard]] SpaceTimeFunction make_function(const std::string& name, const formula::Formula& formula,
                                              std::optional<double> fixed_time = std::nullopt);

/// The axes that mesh.domain lists, from 1 to `max_axes`. A domain that is malformed is refused later.
[[nodiscard]] int dimensions_of(const Entry& root);

/// Names for formulas, such as psi for psi_re + i · psi_im.
using Definitions = decltype(formula::Scope::definitions);

/// Holds the job's constants. Each function refuses an entry that is not what it reads.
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

    formula::Scope scope_;  ///< Its definitions are the complex constants.
    std::vector<std::string> variables_{"x", "t"};
};

}  // namespace lozenge::input
