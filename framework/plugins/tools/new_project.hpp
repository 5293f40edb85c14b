#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plugins/symbolic/derivation.hpp"
#include "plugins/tools/archive.hpp"

namespace lozenge {

struct NewProject {
    FileTree files;
    std::vector<std::string> parameters;
    std::vector<double> defaults;   ///< Of the parameters.
    std::string damping;            ///< If the equation is damped, the member that each job must have.
    std::optional<int> dimensions;  ///< Of a typed equation.
};

/// Writes a project from the SDK's template into `folder`, which must be empty or not yet exist. With a potential V it
/// is complete for u_tt − u_xx = −V′(u), and the other names in V become its parameters.
NewProject create_project(const std::string& name, const std::optional<std::string>& potential,
                          const std::filesystem::path& folder);

/// The same for a typed equation, whose form is derived. Its constants become the parameters.
NewProject create_typed_project(const std::string& name, const DerivationRequest& request,
                                const std::filesystem::path& folder);

}  // namespace lozenge
