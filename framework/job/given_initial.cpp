#include "job/given_initial.hpp"

#include <algorithm>
#include <cmath>

#include "base/packing.hpp"
#include "base/sha256.hpp"

namespace lozenge::input {

SpaceTimeFunction given_function(const Entry& entry, const std::shared_ptr<const GivenField>& given, Job& job) {
    const double left = job.problem.mesh.left;
    const double right = job.problem.mesh.right;
    const auto evaluate = [given, left, right, key = entry.key()](std::size_t count, const double* x, const double*,
                                                                  double* values) {
        if (count == 0) return;
        std::fill_n(values, count, NAN);  // A value that the function leaves out is then refused.
        given->function({x, count}, {values, count});
        for (std::size_t i = 0; i < count; ++i) {
            if (std::isfinite(values[i]) || x[i] < left || x[i] > right) continue;
            refuse("{}: the function gives {} at x = {}. Make it finite on the whole domain.", Message::key(key),
                   values[i], x[i]);
        }
    };

    // A function cannot be stored, so a resumed run knows it by its values at the middles of equal intervals.
    constexpr std::size_t intervals = 1024;
    std::vector<double> x(intervals);
    std::vector<double> values(intervals);
    for (std::size_t i = 0; i < intervals; ++i)
        x[i] = std::lerp(left, right, (static_cast<double>(i) + 0.5) / intervals);
    evaluate(intervals, x.data(), nullptr, values.data());
    job.data_files.push_back({entry.key(), "the given function", sha256(pack(values))});
    return {.name = entry.key(), .evaluate = evaluate, .depends_on_t = false};
}

Samples given_samples(const Entry& entry, const GivenField& given) {
    Samples samples{.file = "the given array", .description = "the given array", .x = given.x, .values = given.values};
    std::vector<double>& x = samples.x;
    if (x.size() != samples.values.size()) {
        entry.reject("the array has {} values for {} positions. Give one value for each x.", samples.values.size(),
                     x.size());
    }
    if (x.size() < 2) entry.reject("the array has fewer than two points. Give data across the whole domain.");
    const bool descends = x.back() < x.front();
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (!std::isfinite(x[i]) || !std::isfinite(samples.values[i])) {
            entry.reject("at index {} the array has x = {} and the value {}. Give finite numbers.", i, x[i],
                         samples.values[i]);
        }
        if (i == 0 || (descends ? x[i] < x[i - 1] : x[i] > x[i - 1])) continue;
        entry.reject("at index {} the array's x = {} follows {}. Sort the points, and give each once.", i, x[i],
                     x[i - 1]);
    }
    if (descends) {
        std::reverse(x.begin(), x.end());
        std::reverse(samples.values.begin(), samples.values.end());
    }
    samples.digest = sha256(pack(x) + pack(samples.values));
    return samples;
}

}  // namespace lozenge::input
