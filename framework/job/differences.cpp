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

}  // namespace

std::vector<JobDifference> job_differences(const std::string& before, const std::string& after) {
    KeyLines lines;
    std::vector<JobDifference> differences;
    collect_differences("", parse_json(before, "the stored job", lines), parse_json(after, "the job", lines),
                        differences);
    return differences;
}

}  // namespace lozenge
