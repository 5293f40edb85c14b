#include "base/module.hpp"

#include <dlfcn.h>
#include <link.h>

#include <string>

#include "base/error.hpp"

namespace lozenge {

namespace {

/// The shared library that holds this code. Empty if the program itself does.
std::filesystem::path own_library() noexcept try {
    Dl_info about{};
    link_map* object = nullptr;
    dladdr1(reinterpret_cast<void*>(&own_library), &about, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP);
    return object == nullptr || *object->l_name == '\0' ? "" : std::filesystem::canonical(object->l_name);
} catch (const std::exception&) {
    return {};
}

// The loader's name for it may be relative, so it is resolved before the program can change its folder.
const std::filesystem::path library_at_load = own_library();

}  // namespace

std::filesystem::path installation_prefix() {
    if (library_at_load.empty()) {
        const auto executable = std::filesystem::read_symlink("/proc/self/exe");
        return (executable.parent_path() / LOZENGE_PREFIX_FROM_EXECUTABLE).lexically_normal();
    }
    // The library lies in PREFIX/lib, unless auditwheel has copied it to PREFIX.libs.
    std::filesystem::path folder = library_at_load.parent_path();
    return folder.extension() == ".libs" ? folder.replace_extension() : folder.parent_path();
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
