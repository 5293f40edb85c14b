#include "tokens.hpp"

#include <algorithm>
#include <charconv>
#include <lozenge/formula.hpp>
#include <utility>

namespace lozenge::formula {
namespace {

/// Longer spellings come first. The later ones are what text copied from a paper holds; "" is a space.
constexpr std::pair<std::string_view, std::string_view> spellings[] = {
    {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="},   {"<", "<"},     {">", ">"},
    {"+", "+"},  {"-", "-"},   {"*", "*"},   {"/", "/"},   {"^", "^"},     {"(", "("},     {")", ")"},
    {",", ","},  {" ", ""},    {"\t", ""},   {"\n", ""},   {"\r", ""},     {"−", "-"},     {"×", "*"},
    {"·", "*"},  {"≤", "<="},  {"≥", ">="},  {"≠", "!="},  {"\u00a0", ""}, {"\u2009", ""}, {"\u202f", ""}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

/// The bytes of the name that `text` starts with; 0 if there is none.
std::size_t name_length(std::string_view text) {
    std::size_t length = 0;
    while (length < text.size()) {
        const char c = text[length];
        const bool greek = (c == '\xCE' || c == '\xCF') && length + 1 < text.size();
        if (greek && continues_character(text[length + 1])) {
            length += 2;
        } else if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (length > 0 && is_digit(c))) {
            ++length;
        } else {
            break;
        }
    }
    return length;
}

std::size_t start_of_character(std::string_view text, std::size_t offset) {
    while (offset < text.size() && continues_character(text[offset])) ++offset;
    return std::min(offset, text.size());
}

/// Up to `reach` bytes each side of `offset`, with nothing that a terminal would obey.
std::string excerpt(std::string_view text, std::size_t offset, std::size_t reach) {
    const std::size_t begin = start_of_character(text, offset - std::min(offset, reach));
    const std::size_t end = start_of_character(text, offset + reach);
    std::string shown = begin > 0 ? "\"..." : "\"";
    for (std::size_t i = begin; i < end; ++i) {
        const auto byte = static_cast<unsigned char>(text[i]);
        const bool upper_control = byte == 0xC2 && i + 1 < end && static_cast<unsigned char>(text[i + 1]) < 0xA0;
        shown += byte < 0x20 || byte == 0x7F || upper_control ? ' ' : text[i];
        if (upper_control) ++i;
    }
    return shown + (end < text.size() ? "...\"" : "\"");
}

Token number_at(std::string_view text, std::size_t offset) {
    Token token{Token::Kind::number, {}, offset};
    const auto [end, error] = std::from_chars(text.data() + offset, text.data() + text.size(), token.value);
    token.text = text.substr(offset, end - (text.data() + offset));
    if (error == std::errc::result_out_of_range) {
        reject(text, offset, "the number " + in_quotes(token.text) + " is out of range",
               "Double precision reaches from about 1e-308 to 1e308.");
    }
    if (error != std::errc()) reject(text, offset, "a stray \".\"", "Write numbers like 0.5 or 1e-3.");
    return token;
}

[[noreturn]] void reject_character(std::string_view text, std::size_t offset) {
    const std::string_view character = text.substr(offset, start_of_character(text, offset + 1) - offset);
    std::string mend = "Formulas have numbers, names, + - * / ^, comparisons and round brackets.";
    if (character == "=") mend = "Write == to compare, and leave out any left-hand side.";
    if (character == "|") mend = "Write abs(a) for |a|, and max(a, b) for \"a or b\".";
    if (character == "&") mend = "Multiply conditions to require both: (a < b) * (c < d).";
    if (character == "²" || character == "³") mend = "Write powers with ^.";
    reject(text, offset, "unexpected character " + in_quotes(character), mend);
}

}  // namespace

std::string in_quotes(std::string_view token) { return excerpt(token, 0, 40); }

void reject(std::string_view text, std::size_t offset, const std::string& cause, const std::string& mend) {
    const auto before = std::count_if(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(offset),
                                      [](char c) { return !continues_character(c); });
    const std::string place = offset < text.size() ? "character " + std::to_string(before + 1) : "the end";
    throw Error(cause + " at " + place + " of " + excerpt(text, offset, 40) + ". " + mend);
}

std::vector<Token> tokenise(std::string_view text) {
    if (text.size() > max_length) {
        throw Error("the formula has " + std::to_string(text.size()) + " bytes, and the limit is " +
                    std::to_string(max_length) + ". Name its parts as constants, or give the data in a file.");
    }
    std::vector<Token> tokens;
    for (std::size_t offset = 0; offset < text.size();) {
        const std::string_view rest = text.substr(offset);
        if (is_digit(rest[0]) || rest[0] == '.') {
            tokens.push_back(number_at(text, offset));
            offset += tokens.back().text.size();
        } else if (const std::size_t length = name_length(rest); length > 0) {
            const std::string_view name = rest.substr(0, length);
            tokens.push_back({Token::Kind::name, name == "π" ? "pi" : name, offset});
            offset += length;
        } else {
            const auto* const match = std::find_if(std::begin(spellings), std::end(spellings),
                                                   [&](const auto& entry) { return rest.starts_with(entry.first); });
            if (match == std::end(spellings)) reject_character(text, offset);
            if (!match->second.empty()) tokens.push_back({Token::Kind::symbol, match->second, offset});
            offset += match->first.size();
        }
    }
    tokens.push_back({Token::Kind::end, {}, text.size()});
    return tokens;
}

std::vector<std::string> names_in(std::string_view text) {
    const std::vector<Token> tokens = tokenise(text);
    std::vector<std::string> names;
    for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
        if (tokens[i].kind == Token::Kind::name && tokens[i + 1].text != "(") names.emplace_back(tokens[i].text);
    }
    return names;
}

bool is_free_name(std::string_view text) {
    return !text.empty() && name_length(text) == text.size() && text != "pi" && text != "π";
}

}  // namespace lozenge::formula
