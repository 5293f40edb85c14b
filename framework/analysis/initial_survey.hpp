// One pass over the data of a problem at its start, before anything is solved.
#pragma once

#include <vector>

#include "problem/problem.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// A field that is not given, or that the PDE fixes, counts as flat.
struct FieldSurvey {
    double steepest = 0;    ///< The largest slope between neighbouring samples.
    double roughness = 0;   ///< The size of the finest detail that a cell's polynomial cannot hold...
    double roughest_x = 0;  ///< ...and the middle of that cell.
    /// What to compare differences with: the range of the values, unless that is slight beside another field's.
    double scale = 0;
    double round_off = 0;  ///< Differences below this, such as sin(pi), mean nothing.
};

/// Refuses initial data, parameters, damping and exact solutions that are not finite, naming the key and x.
[[nodiscard]] std::vector<FieldSurvey> survey_initial_data(const Problem& problem, int stages, bool medium_jumps);
/// The same on a mesh of points, from a sample of them. It leaves out the roughness, which the scheme judges.
[[nodiscard]] std::vector<FieldSurvey> survey_data_on_points(const Problem& problem);
/// Of a parameter or a rate of damping, which may jump at a face.
[[nodiscard]] FieldSurvey survey_coefficient(const Problem& problem, const SpaceTimeFunction& function, int stages);

/// The initial state at some points, with the fields that the PDE fixes derived from the others.
struct InitialSample {
    std::vector<double> x;
    FieldValues z;
};

[[nodiscard]] InitialSample sample_initial_state(const Problem& problem, std::vector<double> x);
/// At a thousand or so points spread over the domain.
[[nodiscard]] InitialSample sample_initial_state(const Problem& problem);

/// For each field, the least difference that is neither a wave's faint tail, nor the error of a spline, nor round-off.
[[nodiscard]] std::vector<double> plain_differences(const Problem& problem, const InitialSample& sample);

}  // namespace lozenge
