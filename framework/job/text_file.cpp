#include "job/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>

#include "base/error.hpp"

namespace lozenge::input {
namespace {

using namespace std::string_view_literals;

std::string read_bytes(const std::filesystem::path& file, std::size_t limit_in_megabytes) {
    const auto close = [](std::FILE* stream) { (void)std::fclose(stream); };
    const auto refuse_unreadable = [&] {
        refuse("{}: cannot be read: {}. Check the path.", file.string(), std::strerror(errno));
    };
    const std::unique_ptr<std::FILE, decltype(close)> stream(std::fopen(file.c_str(), "rb"), close);
    if (!stream) refuse_unreadable();
    std::error_code not_regular;
    const std::uintmax_t size = std::filesystem::file_size(file, not_regular);
    std::string bytes;
    char chunk[1 << 16];
    while (const std::size_t count = std::fread(chunk, 1, sizeof chunk, stream.get())) {
        bytes.append(chunk, count);
        if ((not_regular ? bytes.size() : size) > limit_in_megabytes * 1'000'000) {
            refuse("{}: is larger than the limit of {} MB. Check that it is the right file.", file.string(),
                   limit_in_megabytes);
        }
    }
    if (std::ferror(stream.get()) != 0) refuse_unreadable();
    return bytes;
}

/// The encoding, or null for one in which ASCII is itself. Without a mark, the zero bytes of ASCII letters tell.
const char* wide_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    const std::size_t sample = std::min<std::size_t>(bytes.size(), 256);
    std::size_t zeros[4] = {};
    for (std::size_t i = 0; i < sample; ++i) zeros[i % 4] += bytes[i] == '\0' ? 1 : 0;
    const auto is_mostly_zero = [&](int place) { return zeros[place] > sample / 8; };
    if (is_mostly_zero(1) && is_mostly_zero(2) && is_mostly_zero(0) != is_mostly_zero(3)) {
        return is_mostly_zero(3) ? "UTF-32LE" : "UTF-32BE";
    }
    const std::size_t even = zeros[0] + zeros[2];
    const std::size_t odd = zeros[1] + zeros[3];
    if (even == 0 && odd > sample / 4) return "UTF-16LE";
    return odd == 0 && even > sample / 4 ? "UTF-16BE" : nullptr;
}

[[noreturn]] void refuse_binary(const std::filesystem::path& file) {
    refuse("{}: is not a text file. Check that it is the right file, and save it as plain text.", file.string());
}

std::string to_utf8(std::string& bytes, const char* encoding, const std::filesystem::path& file) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        refuse("{}: this system cannot decode {}. Save the file as UTF-8.", file.string(), encoding);
    }
    std::string text(bytes.size() * 3 / 2, '\0');
    char* source = bytes.data();
    char* target = text.data();
    std::size_t source_left = bytes.size();
    std::size_t target_left = text.size();
    iconv(converter, &source, &source_left, &target, &target_left);
    iconv_close(converter);
    if (source_left > 0) {
        // Zero bytes are a weak sign of text. Unless a mark says so too, or only the end is lost, the file is binary.
        const bool has_mark =
            bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || bytes.starts_with("\0\0\xFE\xFF"sv);
        if (!has_mark && source_left >= sizeof(char32_t)) refuse_binary(file);
        refuse("{}: its {} text is damaged or cut short at byte {}. Save it again, as UTF-8.", file.string(), encoding,
               bytes.size() - source_left);
    }
    text.resize(text.size() - target_left);
    return text;
}

/// "\r\n", "\r" and the "\r\r\n" of a file converted twice each become "\n".
void unify_line_ends(std::string& text) {
    std::size_t length = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const std::string_view rest = std::string_view(text).substr(i);
        if (text[i] == '\r' && (rest.starts_with("\r\n") || rest.starts_with("\r\r\n"))) continue;
        text[length++] = text[i] == '\r' ? '\n' : text[i];
    }
    text.resize(length);
}

}  // namespace

std::string read_text(const std::filesystem::path& file, std::size_t limit_in_megabytes) {
    std::string text = read_bytes(file, limit_in_megabytes);
    if (const char* const encoding = wide_encoding(text)) text = to_utf8(text, encoding, file);
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    std::size_t start = 0;
    while (std::string_view(text).substr(start).starts_with(mark)) start += mark.size();
    text.erase(0, start);
    if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
    if (text.find('\0') != std::string::npos) refuse_binary(file);
    unify_line_ends(text);
    return text;
}

}  // namespace lozenge::input
