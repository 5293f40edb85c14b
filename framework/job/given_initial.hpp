// Initial data that a caller gives as a function or as arrays.
#pragma once

#include <memory>

#include "job/entry.hpp"
#include "job/job.hpp"
#include "job/samples.hpp"

namespace lozenge::input {

/// The function refuses a value in the domain that is not finite. It is listed among the job's data.
[[nodiscard]] SpaceTimeFunction given_function(const Entry& entry, const std::shared_ptr<const GivenField>& given,
                                               Job& job);

/// At ascending x. Refuses arrays of unequal lengths, numbers that are not finite, and x out of order.
[[nodiscard]] Samples given_samples(const Entry& entry, const GivenField& given);

}  // namespace lozenge::input
