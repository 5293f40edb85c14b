// The parameters that a plugin declares, and the values that a job gives them.
#pragma once

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace lozenge {

enum class ParameterKind { number, text, list };

struct ParameterValue {
    ParameterKind kind = ParameterKind::number;
    double number = 0;
    std::string text;
    std::vector<ParameterValue> items;  ///< A matrix is a list of rows.
    bool varies = false;                ///< Batches carry its value at each point, and `number` is a typical one.

    static ParameterValue of(double number) { return {.number = number}; }
    static ParameterValue of(std::string text) { return {.kind = ParameterKind::text, .text = std::move(text)}; }
    static ParameterValue of(std::vector<ParameterValue> items) {
        return {.kind = ParameterKind::list, .items = std::move(items)};
    }
    static ParameterValue varying(double typical) { return {.number = typical, .varies = true}; }
};

using ParameterValues = std::map<std::string, ParameterValue>;
using ConstantValues = std::map<std::string, double>;

struct Parameter {
    std::string name;
    std::string help;
    ParameterKind kind = ParameterKind::number;
    ParameterKind item_kind = ParameterKind::number;  ///< Of the innermost items of a list.
    std::optional<ParameterValue> default_value;
    std::optional<ParameterValue> example;  ///< A value with which to try the plugin where there is no job.
    bool required = false;
    bool may_vary = false;  ///< Whether it may be a function of x and t.
    bool whole = false;
    double minimum = -std::numeric_limits<double>::infinity();
    double maximum = std::numeric_limits<double>::infinity();
    bool excludes_minimum = false;
    bool excludes_maximum = false;

    /// Whether `number` is finite and within the range.
    [[nodiscard]] bool admits(double number) const;
    /// What `admits` asks for, in words: "a number above 0".
    [[nodiscard]] std::string range() const;
};

/// The value as a job would write it.
[[nodiscard]] std::string to_string(const ParameterValue& value);

/// `value` as the kind that `parameter` takes: a number becomes text, and text that stands for a number is evaluated as
/// a formula in `constants`. Refuses what does not fit, with a message that begins "model.parameters.NAME".
[[nodiscard]] ParameterValue conform(const Parameter& parameter, const ParameterValue& value,
                                     const ConstantValues& constants);

}  // namespace lozenge
