#include "base/printable.hpp"

#include <fmt/format.h>

namespace lozenge {
namespace {

/// The length in bytes of the printable UTF-8 character that begins `text`, or 0 if there is none.
std::size_t printable_length(std::string_view text) {
    const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0; };
    if (byte(0) < 0x80) return (byte(0) >= 0x20 && byte(0) != 0x7f) || byte(0) == '\n' || byte(0) == '\t' ? 1 : 0;
    const bool c1_control = byte(0) == 0xc2 && byte(1) < 0xa0;
    if (byte(0) < 0xc2 || byte(0) > 0xf4 || c1_control) return 0;
    const std::size_t length = byte(0) < 0xe0 ? 2 : byte(0) < 0xf0 ? 3 : 4;
    for (std::size_t i = 1; i < length; ++i) {
        if ((byte(i) & 0xc0) != 0x80) return 0;
    }
    return length;
}

}  // namespace

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const std::size_t length = printable_length(text);
        if (length > 0) {
            shown += text.substr(0, length);
        } else {
            shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
        }
        text.remove_prefix(length > 0 ? length : 1);
    }
    return shown;
}

}  // namespace lozenge
