#include "output/figure_file.hpp"

#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "base/error.hpp"
#include "base/module.hpp"
#include "output/destination.hpp"
#include "output/drawing/draw.hpp"

namespace lozenge::plot {
namespace {

Format format_of(const std::filesystem::path& file) {
    std::string ending = file.extension().string();
    for (char& letter : ending) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    if (ending == ".png") return Format::png;
    if (ending == ".svg") return Format::svg;
    if (ending == ".pdf") return Format::pdf;
    refuse("{}: the name of a picture must end in .png, .svg or .pdf.", file.string());
}

/// Whether the file is empty or begins as a picture of that format does.
bool holds_picture(const std::filesystem::path& file, Format format) {
    std::string start(1024, '\0');
    std::ifstream stream(file, std::ios::binary);
    start.resize(stream.read(start.data(), std::ssize(start)).gcount());
    if (start.empty()) return stream.is_open();
    if (format == Format::svg) return start.find("<svg") != std::string::npos;
    return start.starts_with(format == Format::png ? "\x89PNG" : "%PDF");
}

auto& drawing_function() { return module_function<decltype(lozenge_draw)>("drawing", "lozenge_draw"); }

}  // namespace

void check_figure_file(const std::filesystem::path& file, const std::vector<std::filesystem::path>& inputs) {
    namespace fs = std::filesystem;
    const std::string name = file.string();
    std::error_code error;
    for (const fs::path& input : inputs) {
        if (fs::equivalent(file, input, error))
            refuse("{}: is an input, and would be lost. Choose another name.", name);
    }
    const Format format = format_of(file);
    const bool exists = fs::exists(file, error);
    if (error) refuse("{}: cannot be written: {}. Choose another place.", name, error.message());
    if (exists && !(fs::is_regular_file(file) && holds_picture(file, format))) {
        refuse("{}: exists and is not a picture of that kind. Remove it, or choose another name.", name);
    }
    const fs::path folder = fs::weakly_canonical(fs::absolute(file), error).parent_path();
    if (!fs::is_directory(folder, error)) {
        refuse("{}: there is no folder {}. Make it, or choose another.", name, folder.string());
    }
    if (access(folder.c_str(), W_OK | X_OK) != 0 || (exists && access(file.c_str(), W_OK) != 0)) {
        refuse("{}: cannot be written: {}. Choose another place.", name, std::strerror(errno));
    }
    drawing_function();
}

void save(const Figure& figure, const std::filesystem::path& file) {
    check_figure_file(file);
    std::string bytes;
    drawing_function()(figure, format_of(file), bytes);
    StagedFile staged(file);
    std::ofstream stream(staged.path(), std::ios::binary);
    stream << bytes;
    stream.close();
    if (!stream) fail("{}: cannot be written: {}.", file.string(), std::strerror(errno));
    staged.publish();
}

}  // namespace lozenge::plot

#ifdef __SANITIZE_ADDRESS__
// Fontconfig holds its data by offsets and not by pointers, so LeakSanitizer takes them for lost.
extern "C" const char* __lsan_default_suppressions() { return "leak:libfontconfig.so\n"; }
extern "C" const char* __lsan_default_options() { return "print_suppressions=0"; }
#endif
