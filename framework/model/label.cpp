#include "model/label.hpp"

#include <link.h>
#include <lozenge/abi.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <map>
#include <vector>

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

constexpr std::size_t longest_label_word = 64;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// "1.2-rc1" is the numbers 1 and 2, and the suffix "-rc1".
struct ParsedVersion {
    std::vector<double> numbers;
    std::string suffix;

    explicit ParsedVersion(std::string_view text) {
        while (!text.empty() && is_digit(text.front())) {
            numbers.push_back(0);
            for (; !text.empty() && is_digit(text.front()); text.remove_prefix(1)) {
                numbers.back() = 10 * numbers.back() + (text.front() - '0');
            }
            if (text.size() > 1 && text[0] == '.' && is_digit(text[1])) text.remove_prefix(1);
        }
        suffix = text;
    }
};

}  // namespace

Label read_label(const std::filesystem::path& file) {
    std::vector<char> bytes = ElfFile(file).section(".lozenge");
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

bool is_plugin_name(std::string_view text) {
    const auto allowed = [](char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '_'; };
    return !text.empty() && text.size() <= longest_label_word && is_letter(text.front()) &&
           std::all_of(text.begin(), text.end(), allowed);
}

bool is_version(std::string_view text) {
    const auto allowed = [](char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '+' || c == '.'; };
    return !text.empty() && text.size() <= longest_label_word && is_digit(text.front()) &&
           std::all_of(text.begin(), text.end(), allowed);
}

bool is_newer(std::string_view version, std::string_view than) {
    ParsedVersion a(version);
    ParsedVersion b(than);
    a.numbers.resize(longest_label_word);
    b.numbers.resize(longest_label_word);
    if (a.numbers != b.numbers) return a.numbers > b.numbers;
    if (a.suffix.empty() || b.suffix.empty()) return !b.suffix.empty();
    return strverscmp(a.suffix.c_str(), b.suffix.c_str()) > 0;
}

bool version_matches(std::string_view version, std::string_view pin) {
    if (pin.empty() || pin == version) return true;
    ParsedVersion actual(version);
    const ParsedVersion wanted(pin);
    actual.numbers.resize(wanted.numbers.size());
    return actual.suffix.empty() && wanted.suffix.empty() && actual.numbers == wanted.numbers;
}

}  // namespace lozenge
