#include "job/samples.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "base/sha256.hpp"
#include "job/file_format.hpp"

namespace lozenge::input {
namespace {

template <class Value>
void reorder(std::vector<Value>& values, const std::vector<std::size_t>& order) {
    const std::vector<Value> original = values;
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = original[order[i]];
}

void sort_by_x(Samples& samples) {
    const std::vector<double>& x = samples.x;
    if (std::is_sorted(x.begin(), x.end())) return;
    if (!samples.rows.empty() && !std::is_sorted(x.rbegin(), x.rend())) {
        const std::string& block = samples.second_block;
        samples.warnings.push_back(fmt::format("{}: the rows are not in order of x, and were sorted.{}",
                                               samples.file.string(),
                                               block.empty() ? "" : " That mixes in the block from " + block + "."));
    }
    std::vector<std::size_t> order(x.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](std::size_t a, std::size_t b) { return std::tie(x[a], a) < std::tie(x[b], b); });
    reorder(samples.x, order);
    reorder(samples.values, order);
    reorder(samples.rows, order);
}

/// Of the pairs (x, value).
std::string digest_of(const Samples& samples) {
    Sha256 hash;
    for (std::size_t i = 0; i < samples.x.size(); ++i) {
        const double pair[] = {samples.x[i] + 0.0, samples.values[i] + 0.0};  // −0 + 0 is 0.
        hash.add({reinterpret_cast<const char*>(pair), sizeof pair});
    }
    return hash.finish();
}

}  // namespace

std::string Samples::origin(std::size_t point) const {
    return rows.empty() ? fmt::format("point {}", point + 1) : fmt::format("row {}", rows[point]);
}

Samples read_samples(const SampleRequest& request) {
    Samples samples = data_format_of(request.file) == DataFormat::netcdf ? read_frame(request) : read_table(request);
    const std::string name = request.file.string();
    if (samples.x.size() < 2) refuse("{}: has fewer than two points. Give data across the whole domain.", name);
    sort_by_x(samples);
    if (const auto twin = std::adjacent_find(samples.x.begin(), samples.x.end()); twin != samples.x.end()) {
        const std::size_t point = twin - samples.x.begin();
        if (!samples.second_block.empty()) {
            refuse("{}: a second block begins at {}, and x = {} is in both {} and {}. Keep one block in the file.",
                   name, samples.second_block, *twin, samples.origin(point), samples.origin(point + 1));
        }
        refuse("{}: {}: x = {} is repeated, from {}. Keep one of the two, or write x with more digits.", name,
               samples.origin(point + 1), *twin, samples.origin(point));
    }
    samples.digest = digest_of(samples);
    return samples;
}

}  // namespace lozenge::input
