#include <link.h>

#include <cstddef>
#include <cstring>
#include <string>

#include "base/error.hpp"
#include "memory_file.hpp"
#include "plugins/host/label.hpp"
#include "plugins/host/naming.hpp"
#include "readers.hpp"

extern "C" const ElfW(Ehdr) __ehdr_start;  // This program's own ELF header, from the linker.

namespace lozenge::fuzz {

bool try_label(std::string_view bytes) {
    std::string library(bytes);
    constexpr std::size_t machine = offsetof(ElfW(Ehdr), e_machine);
    if (library.size() >= sizeof(ElfW(Ehdr)) && library[machine] == 0 && library[machine + 1] == 0) {
        std::memcpy(&library[machine], &__ehdr_start.e_machine, sizeof __ehdr_start.e_machine);
    }
    try {
        const Label label = read_label(MemoryFile(library).path());
        promise((label.name + label.version).find('/') == std::string::npos, "A label is safe in a file's name.");
        promise(!is_newer(label.version, label.version), "No version is newer than itself.");
        promise(version_matches(label.version, label.version), "A version matches itself.");
        return true;
    } catch (const Refusal&) {
        return false;
    }
}

}  // namespace lozenge::fuzz
