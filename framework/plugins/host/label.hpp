// What can be known of a plugin without running any of its code.
#pragma once

#include <filesystem>
#include <string>

namespace lozenge {

struct Label {
    std::string name;
    std::string version;
    std::string equation;

    bool operator==(const Label&) const = default;
};

/// Reads the section that LOZENGE_LABEL makes. Refuses a file that is missing, truncated, not a shared library, made
/// for another processor or ABI version, or not a plugin. Loading some of those would end the process.
[[nodiscard]] Label read_label(const std::filesystem::path& file);

[[noreturn]] void refuse_abi_version(const std::filesystem::path& file, const std::string& found);

}  // namespace lozenge
