#include "cli/picture_file.hpp"

#include <unistd.h>

#include <cctype>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "base/error.hpp"
#include "output/destination.hpp"

namespace lozenge::cli {
namespace {

/// Whether the file is empty or begins as a picture of that format does.
bool holds_picture(const std::filesystem::path& file, const std::string& format) {
    std::string start(1024, '\0');
    std::ifstream stream(file, std::ios::binary);
    start.resize(stream.read(start.data(), std::ssize(start)).gcount());
    if (start.empty()) return stream.is_open();
    if (format == "svg") return start.find("<svg") != std::string::npos;
    if (format == "mp4") return start.find("ftyp") == 4;
    if (format == "gif") return start.starts_with("GIF8");
    return start.starts_with(format == "png" ? "\x89PNG" : "%PDF");
}

}  // namespace

std::string picture_format(const std::filesystem::path& file) {
    std::string ending = file.extension().string().erase(0, 1);
    for (char& letter : ending) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return ending;
}

void check_picture_file(const std::filesystem::path& file, const std::vector<std::filesystem::path>& inputs,
                        Motion motion) {
    namespace fs = std::filesystem;
    const std::string name = file.string();
    std::error_code error;
    for (const fs::path& input : inputs) {
        if (fs::equivalent(file, input, error))
            refuse("{}: is an input, and would be lost. Choose another name.", name);
    }
    const std::string format = picture_format(file);
    const bool is_movie = motion == Motion::allowed && (format == "gif" || format == "mp4");
    if (!is_movie && format != "png" && format != "svg" && format != "pdf") {
        refuse("{}: the name of a picture must end in .png, .svg or .pdf{}.", name,
               motion == Motion::allowed ? ", and that of a movie in .gif or .mp4" : "");
    }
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
}

void write_picture(const std::filesystem::path& file, std::string_view bytes) {
    check_picture_file(file, {}, Motion::allowed);  // A long study leaves time for another file to take the name.
    StagedFile staged(file);
    std::ofstream stream(staged.path(), std::ios::binary);
    stream << bytes;
    stream.close();
    if (!stream) fail("{}: cannot be written: {}.", file.string(), std::strerror(errno));
    staged.publish();
}

}  // namespace lozenge::cli
