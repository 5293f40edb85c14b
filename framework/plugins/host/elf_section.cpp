#include "plugins/host/elf_section.hpp"

#include <link.h>

#include <algorithm>
#include <cstring>
#include <fstream>

#include "base/error.hpp"
#include "base/whole_file.hpp"

extern "C" const ElfW(Ehdr) __ehdr_start;  // This program's own ELF header, from the linker.

namespace lozenge {
namespace {

/// Boost.DLL gives the names of sections but not their contents, and does not check the segments that are loaded.
class ElfFile {
public:
    explicit ElfFile(const std::filesystem::path& file) : name_(file.string()) {
        require_regular_file(file);
        size_ = std::filesystem::file_size(file);
        stream_.open(file, std::ios::binary);
        if (size_ < SELFMAG || std::memcmp(read<char>(0, SELFMAG).data(), ELFMAG, SELFMAG) != 0) {
            refuse(
                "{}: this is not a shared library for Linux. Name the .so file that `lozenge plugin build` makes, "
                "or for a package use `lozenge plugin install`.",
                name_);
        }
        header_ = read<ElfW(Ehdr)>(0, 1).front();
        if (std::memcmp(header_.e_ident, __ehdr_start.e_ident, EI_DATA + 1) != 0 ||
            header_.e_machine != __ehdr_start.e_machine) {
            refuse("{}: this library was built for another kind of processor. Rebuild it on this machine.", name_);
        }
        if (header_.e_type != ET_DYN) refuse("{}: this is not a shared library. Link it with -shared.", name_);
        for (const auto& segment : read<ElfW(Phdr)>(header_.e_phoff, header_.e_phnum)) {
            require_within(segment.p_offset, segment.p_filesz);
        }
    }

    /// Empty if there is no such section.
    std::vector<char> section(std::string_view wanted) {
        constexpr std::size_t most_read = 1 << 16;
        const auto contents = [&](const ElfW(Shdr) & entry) {
            return read<char>(entry.sh_offset, std::min<std::size_t>(entry.sh_size, most_read));
        };
        const auto sections = read<ElfW(Shdr)>(header_.e_shoff, header_.e_shnum);
        if (header_.e_shstrndx >= sections.size()) return {};
        std::vector<char> names = contents(sections[header_.e_shstrndx]);
        names.push_back('\0');
        for (const auto& entry : sections) {
            if (entry.sh_name < names.size() && wanted == &names[entry.sh_name]) return contents(entry);
        }
        return {};
    }

private:
    void require_within(std::size_t offset, std::size_t length) const {
        if (offset <= size_ && length <= size_ - offset) return;
        refuse("{}: this library is truncated or damaged (it ends after {} bytes). Copy or build it again.", name_,
               size_);
    }

    template <class Item>
    std::vector<Item> read(std::size_t offset, std::size_t count) {
        require_within(offset, count * sizeof(Item));
        std::vector<Item> items(count);
        stream_.seekg(static_cast<std::streamoff>(offset));
        stream_.read(reinterpret_cast<char*>(items.data()), static_cast<std::streamsize>(count * sizeof(Item)));
        if (!stream_) refuse("{}: cannot read it. Check the file and its disk.", name_);
        return items;
    }

    std::string name_;
    std::size_t size_ = 0;
    std::ifstream stream_;
    ElfW(Ehdr) header_{};
};

}  // namespace

std::vector<char> read_elf_section(const std::filesystem::path& file, std::string_view section) {
    return ElfFile(file).section(section);
}

}  // namespace lozenge
