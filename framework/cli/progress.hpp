#pragma once

#include <chrono>
#include <string>

namespace lozenge::cli {

/// "0.25 s", "3 min 20 s", "2 h 5 min".
[[nodiscard]] std::string format_duration(double seconds);

/// A bar with the time left on a terminal, and otherwise log lines that grow rarer as the work goes on.
class Progress {
public:
    /// `fraction` is the part of the work that is done, and `label` says where it stands: "t = 12.5".
    void show(double fraction, const std::string& label);
    /// Whether it is time to call `show`.
    [[nodiscard]] bool is_due() const { return seconds() >= next_; }
    [[nodiscard]] double seconds() const;

    Progress();

private:
    std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
    double next_;
};

}  // namespace lozenge::cli
