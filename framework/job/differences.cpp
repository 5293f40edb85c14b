#include <algorithm>
#include <nlohmann/json.hpp>

#include "job/job.hpp"
#include "job/json_text.hpp"
#include "job/strings.hpp"

namespace lozenge {

using namespace input;

namespace {

/// Null stands for a key that is absent.
void collect_differences(const std::string& key, const JobJson& before, const JobJson& after,
                         std::vector<JobDifference>& differences) {
    const JobJson absent;
    if ((before.is_object() || before.is_null()) && (after.is_object() || after.is_null())) {
        for (auto old = before.begin(); old != before.end(); ++old) {
            const auto now = after.find(old.key());
            collect_differences(member_key(key, old.key()), *old, now != after.end() ? *now : absent, differences);
        }
        for (auto now = after.begin(); now != after.end(); ++now) {
            if (!before.contains(now.key())) collect_differences(member_key(key, now.key()), absent, *now, differences);
        }
    } else if (before.is_array() && after.is_array() && before.size() == after.size()) {
        for (std::size_t i = 0; i < before.size(); ++i) {
            collect_differences(item_key(key, i), before[i], after[i], differences);
        }
    } else if (before != after && key != "$schema") {
        const auto shown = [](const JobJson& value) { return value.is_null() ? "nothing" : abridged(value.dump()); };
        differences.push_back({key, shown(before), shown(after)});
    }
}

std::vector<std::string> scan_keys(const JobJson& job) {
    std::vector<std::string> keys;
    const auto scan = job.find("scan");
    if (scan == job.end() || !scan->is_object()) return keys;
    for (auto axis = scan->begin(); axis != scan->end(); ++axis) keys.push_back(axis.key());
    return keys;
}

/// The order of a scan's keys is that of the result's dimensions, and so says which point is which.
void compare_scan_order(const JobJson& before, const JobJson& after, std::vector<JobDifference>& differences) {
    const std::vector<std::string> old_keys = scan_keys(before);
    const std::vector<std::string> new_keys = scan_keys(after);
    if (old_keys == new_keys ||
        !std::is_permutation(old_keys.begin(), old_keys.end(), new_keys.begin(), new_keys.end()))
        return;
    differences.push_back({"the order of the scan", JobJson(old_keys).dump(), JobJson(new_keys).dump()});
}

}  // namespace

std::vector<JobDifference> job_differences(const std::string& before, const std::string& after) {
    KeyLines lines;
    const JobJson old_job = parse_json(before, "the stored job", lines);
    const JobJson new_job = parse_json(after, "the job", lines);
    std::vector<JobDifference> differences;
    collect_differences("", old_job, new_job, differences);
    compare_scan_order(old_job, new_job, differences);
    return differences;
}

}  // namespace lozenge
