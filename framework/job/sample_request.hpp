#pragma once

#include <filesystem>

#include "job/samples.hpp"
#include "job/values.hpp"

namespace lozenge::input {

/// What an entry such as {"file": "data.csv", "column": 2} asks for. `folder` is that of the job.
[[nodiscard]] SampleRequest read_sample_request(const Entry& entry, const Values& values,
                                                const std::filesystem::path& folder);

}  // namespace lozenge::input
