// All that a front end tells the engine beside the job, and how it hears back. The engine keeps no other state.
#pragma once

#include <functional>
#include <string>

#include "base/message.hpp"
#include "output/netcdf_file.hpp"

namespace lozenge {

class Processes;

/// What to do about results that exist.
enum class Existing { refuse, replace, resume };

struct Context {
    using Log = std::function<void(const std::string&)>;

    int threads = 0;                 ///< 0 leaves the choice to the scheme, or to the scan.
    Processes* processes = nullptr;  ///< Null for this process alone.
    Storage storage = Storage::disk;
    Existing existing = Existing::refuse;
    bool returns_results = false;  ///< Whether a run or a scan hands back all that its outputs hold.
    Wording wording;               ///< For the errors that become part of a report or a result.

    /// Called once the set-up is over. From then on `stop` is heeded.
    std::function<void()> on_start = [] {};
    /// Anything but 0 stops the work, and comes back as the reason, such as a signal's number. The threads of a scan
    /// may call it at once. They call the others one at a time.
    std::function<int()> stop = [] { return 0; };
    /// Many times a second. `label` says where the work stands: "t = 12.5".
    std::function<void(double fraction, const std::string& label)> progress = [](double, const std::string&) {};
    Log note = [](const std::string&) {};
    Log warn = [](const std::string&) {};
};

}  // namespace lozenge
