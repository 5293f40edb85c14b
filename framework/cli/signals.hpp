#pragma once

namespace lozenge::cli {

/// From now on a limit on file size is an error of the write that meets it. It would otherwise end the process before
/// any unfinished file could be removed.
void survive_file_size_limit();

/// From now on SIGINT, SIGTERM, SIGUSR1 and SIGHUP only ask the run to stop, so that it can close its files. A second
/// one, some seconds later, ends the process. A closed pipe becomes an error of the write that meets it.
void catch_stop_signals();

/// The signal that asked the run to stop, or 0.
[[nodiscard]] int stop_signal();

}  // namespace lozenge::cli
