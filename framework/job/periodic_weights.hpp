// The check of `Notation::weights`.
#pragma once

#include <string>

#include "job/job.hpp"

namespace lozenge::input {

/// Refuses a function, written as `text`, that differs between the ends of a periodic axis at some time of the run.
/// A slight difference gets a warning.
void check_periodic_weight(const std::string& text, const SpaceTimeFunction& weight, Job& job);

}  // namespace lozenge::input
