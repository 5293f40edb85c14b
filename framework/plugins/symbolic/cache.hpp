// Answers of the symbolic package, kept on disk. The cache only saves time, so no fault in it is an error.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace lozenge {

/// The place of one answer. It depends on the question and on the package's sources, so an upgrade finds no old one.
class CachedAnswer {
public:
    CachedAnswer(const std::filesystem::path& package, const std::string& question);

    /// Nothing if the file is absent, damaged, or another user's.
    [[nodiscard]] std::optional<std::string> read() const;
    /// The file appears whole or not at all, so any number of processes may write it at once.
    void write(const std::string& answer) const;

private:
    /// The first line of the file, which ties the answer to its question.
    [[nodiscard]] std::string seal(const std::string& answer) const;

    std::string key_;
    std::filesystem::path file_;  ///< Empty if the user has no cache.
};

}  // namespace lozenge
