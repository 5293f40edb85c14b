#include "plugins/host/label.hpp"

#include <lozenge/abi.h>

#include <map>
#include <vector>

#include "base/error.hpp"
#include "plugins/host/elf_section.hpp"
#include "plugins/host/naming.hpp"

namespace lozenge {

Label read_label(const std::filesystem::path& file) {
    std::vector<char> bytes = read_elf_section(file, ".lozenge");
    if (bytes.empty()) {
        refuse(
            "{}: this library is not a Lozenge plugin, for it has no label. A plugin's source has LOZENGE_PLUGIN, or "
            "in C LOZENGE_LABEL.",
            file.string());
    }
    bytes.insert(bytes.end(), 2, '\0');
    std::map<std::string, std::string> entries;
    for (std::string_view entry = bytes.data(); !entry.empty(); entry = entry.data() + entry.size() + 1) {
        const std::size_t equals = entry.find('=');
        if (equals != std::string_view::npos) entries.emplace(entry.substr(0, equals), entry.substr(equals + 1));
    }
    if (entries["abi"] != std::to_string(LOZENGE_ABI_VERSION)) refuse_abi_version(file, entries["abi"]);
    Label label{entries["name"], entries["version"], entries["equation"]};
    if (!is_plugin_name(label.name)) {
        refuse("{}: a plugin cannot be called \"{}\". {}", file.string(), label.name, plugin_name_rule);
    }
    if (!is_version(label.version)) {
        refuse(R"({}: "{}" is not a version. Write one like "1.0.2" or "2.0-rc1".)", file.string(), label.version);
    }
    return label;
}

void refuse_abi_version(const std::filesystem::path& file, const std::string& found) {
    refuse(
        "{}: this plugin was built for ABI version {}, and this Lozenge has ABI version {}. Rebuild it with "
        "`lozenge plugin build`, or use a newer Lozenge.",
        file.string(), found, LOZENGE_ABI_VERSION);
}

}  // namespace lozenge
