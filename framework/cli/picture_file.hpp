// The file that a picture or a movie goes to.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace lozenge::cli {

/// Whether the picture may be a movie.
enum class Motion { refused, allowed };

/// The name's ending, in small letters and without its dot.
[[nodiscard]] std::string picture_format(const std::filesystem::path& file);

/// Refuses a name with an unknown ending, a path that cannot be written, one of `inputs`, and a file that exists and is
/// not a picture of that kind. Call it before the work that the picture shows.
void check_picture_file(const std::filesystem::path& file, const std::vector<std::filesystem::path>& inputs,
                        Motion motion);

/// Replaces an earlier picture whole or not at all.
void write_picture(const std::filesystem::path& file, std::string_view bytes);

}  // namespace lozenge::cli
