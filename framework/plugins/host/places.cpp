#include "plugins/host/places.hpp"

#include <cstdlib>

#include "base/module.hpp"

namespace lozenge {
namespace {

std::filesystem::path path_in_environment(const char* variable) {
    const char* const value = std::getenv(variable);
    return value != nullptr ? value : "";
}

}  // namespace

std::filesystem::path shipped_plugin_folder() { return installation_prefix() / "lib/lozenge/plugins"; }

std::filesystem::path sdk_data_folder() { return installation_prefix() / "share/lozenge"; }

std::filesystem::path user_plugin_folder() {
    if (const auto data = path_in_environment("XDG_DATA_HOME"); !data.empty()) return data / "lozenge/plugins";
    const auto home = path_in_environment("HOME");
    return home.empty() ? home : home / ".local/share/lozenge/plugins";
}

std::filesystem::path user_cache_folder() {
    if (auto chosen = path_in_environment("LOZENGE_CACHE"); !chosen.empty()) return chosen;
    if (const auto caches = path_in_environment("XDG_CACHE_HOME"); caches.is_absolute()) return caches / "lozenge";
    const auto home = path_in_environment("HOME");
    return home.empty() ? home : home / ".cache/lozenge";
}

}  // namespace lozenge
