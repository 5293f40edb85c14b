#include "output/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace lozenge::plot {
namespace {

/// The bytes of the UTF-8 character with which `text` begins.
std::string_view first_character(std::string_view text) {
    std::size_t length = 1;
    while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xc0) == 0x80) ++length;
    return text.substr(0, length);
}

/// Latin letters and small Greek ones, which mathematics sets in italics.
bool is_variable(std::string_view character) {
    if (character.size() == 1) return std::isalpha(static_cast<unsigned char>(character[0])) != 0;
    return character >= "α" && character <= "ω";
}

/// Consumes one character, {group} or script from `source`.
std::string next_formula_item(std::string_view& source) {
    const std::string_view character = first_character(source);
    source.remove_prefix(character.size());
    if (character == "^") return "<sup>" + next_formula_item(source) + "</sup>";
    if (character == "_") return "<sub>" + next_formula_item(source) + "</sub>";
    if (character == "-") return "−";
    if (character != "{") return symbol(character).markup();
    std::string group;
    while (!source.empty() && source.front() != '}') group += next_formula_item(source);
    if (!source.empty()) source.remove_prefix(1);
    return group;
}

}  // namespace

Label::Label(std::string_view text) {
    for (const char character : text) {
        const auto byte = static_cast<unsigned char>(character);
        if (byte < ' ' || byte == 0x7f) {
            markup_ += fmt::format("\\x{:02x}", byte);
        } else if (character == '<' || character == '>' || character == '&') {
            markup_ += fmt::format("&#{};", byte);
        } else {
            markup_ += character;
        }
    }
}

Label symbol(std::string_view name) {
    Label label(name);
    if (first_character(name) == name && is_variable(name)) label.markup_ = "<i>" + label.markup_ + "</i>";
    return label;
}

Label tex(std::string_view source) {
    Label label;
    for (bool is_formula = false; !source.empty(); is_formula = !is_formula) {
        std::string_view part = source.substr(0, source.find('$'));
        source.remove_prefix(std::min(part.size() + 1, source.size()));
        if (!is_formula) label.markup_ += Label(part).markup_;
        while (is_formula && !part.empty()) label.markup_ += next_formula_item(part);
    }
    return label;
}

}  // namespace lozenge::plot
