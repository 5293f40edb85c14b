// Parts of Lozenge that depend on large libraries. Each is loaded only when needed, so that other commands start fast.
#pragma once

#include <filesystem>

namespace lozenge {

/// The root of the installation or the build tree. It is found from the program or the library that holds this
/// code, so a prefix can be moved.
[[nodiscard]] std::filesystem::path installation_prefix();

/// Where `lozenge_add_module(NAME)` puts a module. An optional one may not exist.
[[nodiscard]] std::filesystem::path module_file(const char* name);

/// The address of an `extern "C"` symbol of a module, which stays loaded. Refuses if either is missing.
/// With `share_symbols`, libraries that the module loads later see its symbols and those of its own libraries.
[[nodiscard]] void* module_symbol(const char* name, const char* symbol, bool share_symbols = false);

template <class Function>
[[nodiscard]] Function& module_function(const char* name, const char* symbol, bool share_symbols = false) {
    return *reinterpret_cast<Function*>(module_symbol(name, symbol, share_symbols));
}

}  // namespace lozenge

/// Marks what a module exports. All else in it is hidden.
#define LOZENGE_MODULE_EXPORT extern "C" __attribute__((visibility("default")))
