// Numbers and functions from the entries of a job, any of which may be a formula.
#pragma once

#include <cstdint>
#include <lozenge/formula.hpp>
#include <string>
#include <vector>

#include "job/document.hpp"
#include "plugins/host/parameter.hpp"
#include "problem/problem.hpp"

namespace lozenge::input {

/// The variables of a formula in x and t.
inline constexpr int variable_x = 0;
inline constexpr int variable_t = 1;

/// `formula` is in x and t.
[[nodiscard]] SpaceTimeFunction make_function(const std::string& name, const formula::Formula& formula);

/// Holds the job's constants. Each function refuses an entry that is not what it reads.
class Values {
public:
    /// Evaluates the constants, in the order of their need for one another.
    explicit Values(const Document& document);

    [[nodiscard]] ConstantValues constants() const { return {scope_.constants.begin(), scope_.constants.end()}; }

    /// Finite.
    [[nodiscard]] double real(const Entry& entry) const;
    [[nodiscard]] double positive(const Entry& entry) const;
    [[nodiscard]] std::int64_t whole(const Entry& entry, std::int64_t least, std::int64_t most) const;
    /// A formula in x and t.
    [[nodiscard]] formula::Formula in_space_time(const Entry& entry) const;
    /// `text`, which belongs to `entry`, in the given variables.
    [[nodiscard]] formula::Formula parse(const Entry& entry, const std::string& text,
                                         const std::vector<std::string>& variables) const;

private:
    formula::Scope scope_;
};

}  // namespace lozenge::input
