#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "plugins/host/checks.hpp"
#include "plugins/host/plugin.hpp"

namespace lozenge {

/// The instances of a plugin that are verified, each with its points.
///
/// Beside the given parameters there are others, since a derivative that forgets a factor is right while that factor
/// is 1, and then values that vary from point to point. All are tried in each number of dimensions that it offers.
class Trials {
public:
    using Check = std::function<Fault(const Model&, const Points&)>;

    Trials(Plugin plugin, ParameterValues values);

    [[nodiscard]] const std::vector<int>& dimensions() const { return dimensions_; }

    /// The first fault in any trial.
    [[nodiscard]] Fault find(const Check& check) const;
    /// The same, with each instruction set that this processor has.
    [[nodiscard]] Fault find_with_each_instruction_set(const Check& check) const;
    [[nodiscard]] Fault compare_instruction_sets() const;
    /// A parameter that is read from the batch has the effect that it has as a constant.
    [[nodiscard]] Fault compare_varying_parameters() const;

private:
    struct Trial {
        ParameterValues values;
        std::string setting;  ///< In words, to follow a finding.
        std::shared_ptr<const Model> model;
        Points points;
    };

    void add(const ParameterValues& values, const std::string& setting);
    void add(const ParameterValues& values, int dimensions, const std::string& setting);
    [[nodiscard]] Fault compare_varying_parameters(const Trial& given) const;
    [[nodiscard]] double given_number(const Parameter& parameter) const;

    Plugin plugin_;
    ParameterValues values_;
    std::vector<int> dimensions_;
    std::vector<Trial> trials_;  ///< The first are those of the given values, one for each of `dimensions_`.
};

}  // namespace lozenge
