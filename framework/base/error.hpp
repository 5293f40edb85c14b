// Giving up. A message names the place, the cause and what to do.
//
// To put a place before an error that was caught, pass the error itself and not its `what()`, so that its key, cause
// and mend stay apart: refuse("{}: {}", file, refusal).
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>  // Messages list names with fmt::join, which is here from fmt 11 on.

#include <lozenge/error.hpp>
#include <utility>

#include "base/message.hpp"

namespace lozenge {

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
    Message::of<Args...>(message, std::forward<Args>(args)...).refuse();
}

template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) {
    Message::of<Args...>(message, std::forward<Args>(args)...).fail();
}

}  // namespace lozenge
