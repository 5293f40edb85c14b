// Initial data that a caller gives as a function or as arrays.
#pragma once

#include <memory>

#include "job/entry.hpp"
#include "job/grid_data.hpp"
#include "job/job.hpp"
#include "job/samples.hpp"

namespace lozenge::input {

/// The function refuses a value in the domain that is not finite. It is listed among the job's data.
[[nodiscard]] SpaceTimeFunction given_function(const Entry& entry, const std::shared_ptr<const GivenField>& given,
                                               Job& job);

/// Refuses an array that has a y or a z where the job has none, or the other way round.
void require_axes_of_job(const Entry& entry, const GivenField& given, int dimensions);

/// An array in several dimensions. Refuses one whose size is not that of its grid.
[[nodiscard]] std::shared_ptr<const GridData> given_grid(const Entry& entry,
                                                         const std::shared_ptr<const GivenField>& given);

/// At ascending x. Refuses arrays of unequal lengths, numbers that are not finite, and x out of order.
[[nodiscard]] Samples given_samples(const Entry& entry, const GivenField& given);

}  // namespace lozenge::input
