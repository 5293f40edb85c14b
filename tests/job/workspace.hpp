#pragma once

#include <doctest/doctest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "job/job.hpp"

namespace lozenge {

using Overrides = std::vector<std::string>;

inline const std::string plain_job = R"({
  "model": {"plugin": "test-medium"},
  "mesh": {"domain": [0, 4], "cells": 10},
  "time": {"end": 2},
  "initial": {}
})";

/// A temporary folder with a job in it.
class Workspace {
public:
    Workspace() {
        std::filesystem::create_directories(folder);
        write("job.json", plain_job);
    }
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    ~Workspace() {
        std::error_code ignored;
        std::filesystem::remove_all(folder, ignored);
    }

    void write(const std::string& name, const std::string& bytes) const {
        std::ofstream(folder / name, std::ios::binary) << bytes;
    }

    [[nodiscard]] Job load(const Overrides& overrides = {}) const {
        return load_job(folder / "job.json", overrides, {std::filesystem::path(MEDIUM_PLUGIN).parent_path().string()});
    }

    void check_refusal(const Overrides& overrides, const std::string& expected) const {
        std::string message = "accepted";
        try {
            (void)load(overrides);
        } catch (const Refusal& refusal) {
            message = refusal.what();
        }
        CHECK_MESSAGE(message.find(expected) != std::string::npos, message, " lacks: ", expected);
    }

    const std::filesystem::path folder =
        std::filesystem::temp_directory_path() / ("lozenge-job-test-" + std::to_string(getpid()));
};

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
        text.replace(at, from.size(), to);
    }
    return text;
}

/// ASCII text in UTF-16 or UTF-32.
inline std::string widened(const std::string& text, std::size_t width, bool big_endian, bool with_mark) {
    std::string bytes;
    const auto add = [&](unsigned code) {
        for (std::size_t k = 0; k < width; ++k)
            bytes += static_cast<char>(code >> 8 * (big_endian ? width - 1 - k : k));
    };
    if (with_mark) add(0xFEFF);
    for (const char letter : text) add(letter);
    return bytes;
}

/// The same text as different editors and systems save it.
inline std::vector<std::string> saved_forms(const std::string& text) {
    const std::string windows = replaced(text, "\n", "\r\n");
    return {text,
            windows,
            replaced(text, "\n", "\r"),
            replaced(text, "\n", "\r\r\n"),
            "\xEF\xBB\xBF" + windows,
            windows + "\x1A",
            "\n\n" + text + "\n\n",
            widened(windows, 2, false, true),
            widened(text, 2, true, true),
            widened(text, 2, false, false),
            widened(text, 2, true, false),
            widened(text, 4, false, true),
            widened(text, 4, true, true),
            widened(text, 4, false, false),
            widened(text, 4, true, false)};
}

}  // namespace lozenge
