// The two ways in which Lozenge gives up. A message names the place, the cause and what to do.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>  // Messages list names with fmt::join, which is here from fmt 11 on.

#include <stdexcept>
#include <utility>

namespace lozenge {

/// The job, a plugin or the set-up cannot be used, and nothing has been written. Exit status 2.
class Refusal : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Something went wrong while running. Exit status 3.
class Failure : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
    throw Refusal(fmt::format(message, std::forward<Args>(args)...));
}

template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) {
    throw Failure(fmt::format(message, std::forward<Args>(args)...));
}

}  // namespace lozenge
