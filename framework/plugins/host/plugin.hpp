#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "base/instruction_set.hpp"
#include "plugins/host/model.hpp"
#include "plugins/host/parameter.hpp"

struct LozengePlugin;

namespace lozenge {

struct PluginDescription {
    std::string name;
    std::string version;
    std::string equation;
    std::string authors;
    std::string citation;
    std::vector<Parameter> parameters;  ///< In the order of `Batch::parameters`.
    std::filesystem::path file;         ///< Absolute.
    std::string sha256;                 ///< Of the file, in hexadecimal.

    [[nodiscard]] std::vector<std::string> parameter_names() const;
};

/// A loaded plugin. The library is never unloaded, so copies are free of it and models may outlive them.
class Plugin {
public:
    /// Runs the library's code. Refuses a file that is missing, damaged, foreign or made for another ABI version.
    explicit Plugin(const std::filesystem::path& file);

    [[nodiscard]] const PluginDescription& description() const { return description_; }

    /// Parameters that are left out take their defaults. Refuses unknown names, wrong kinds, numbers out of range, a
    /// parameter that `varies` and may not, whatever the plugin itself objects to, and a K or L that is not skew.
    /// The model has exactly so many `dimensions` in space, and a plugin that has no such equation is refused.
    /// Each message begins with the job's key: "model.parameters.mass: ...".
    [[nodiscard]] std::shared_ptr<const Model> create(const ParameterValues& values = {},
                                                      const ConstantValues& constants = {}, int dimensions = 1,
                                                      InstructionSet instructions = chosen_instruction_set()) const;

    /// The numbers of dimensions in which the plugin has an equation with these parameters, in rising order.
    [[nodiscard]] std::vector<int> dimensions(const ParameterValues& values) const;

    /// The values with which to try the plugin where there is no job.
    [[nodiscard]] ParameterValues examples() const;

private:
    const LozengePlugin* table_;
    PluginDescription description_;
};

}  // namespace lozenge
