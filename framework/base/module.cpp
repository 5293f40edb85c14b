#include "base/module.hpp"

#include <dlfcn.h>

#include <string>

#include "base/error.hpp"

namespace lozenge {

std::filesystem::path installation_prefix() {
    const auto executable = std::filesystem::read_symlink("/proc/self/exe");
    return (executable.parent_path() / LOZENGE_PREFIX_FROM_EXECUTABLE).lexically_normal();
}

std::filesystem::path module_file(const char* name) {
    return installation_prefix() / "lib/lozenge/modules" / (std::string(name) + ".so");
}

void* module_symbol(const char* name, const char* symbol, bool share_symbols) {
    void* const library = dlopen(module_file(name).c_str(), RTLD_NOW | (share_symbols ? RTLD_GLOBAL : RTLD_LOCAL));
    void* const address = library != nullptr ? dlsym(library, symbol) : nullptr;
    if (address == nullptr)
        refuse("cannot load Lozenge's {} module: {}. Install what is missing, or build Lozenge again", name, dlerror());
    return address;
}

}  // namespace lozenge
