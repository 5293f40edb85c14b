// The NetCDF library keeps tables for the whole process and is not thread-safe, so its calls take turns.
#pragma once

#include <mutex>

namespace lozenge {

[[nodiscard]] inline std::mutex& netcdf_mutex() {
    static std::mutex mutex;
    return mutex;
}

template <class Function, class... Args>
int netcdf_call(Function function, Args... args) {
    const std::lock_guard lock(netcdf_mutex());
    return function(args...);
}

}  // namespace lozenge
