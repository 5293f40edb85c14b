#pragma once

#include <filesystem>

#include "job/samples.hpp"
#include "job/values.hpp"

namespace lozenge::input {

/// What an entry such as {"file": "data.csv", "column": 2} asks for. `folder` is that of the job. For a part
/// of a complex field, "column" may list two: the real part and the imaginary part.
[[nodiscard]] SampleRequest read_sample_request(const Entry& entry, const Values& values,
                                                const std::filesystem::path& folder, Part part = Part::whole);

}  // namespace lozenge::input
