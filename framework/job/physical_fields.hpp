// From the fields that a physicist knows, such as Maxwell's E and H or KdV's u, to those that the model needs.
#pragma once

#include "job/entry.hpp"
#include "job/job.hpp"
#include "problem/antiderivative.hpp"

namespace lozenge::input {

/// Gives the one omitted field on which a derived field depends the values at which that has the given `data`.
void invert_derived_field(const Entry& entry, int index, const SpaceTimeFunction& data, Job& job);

/// Gives each omitted field that evolves, among `candidates`, the values that the PDE's constraints fix point by point,
/// as u_x = v does for the slope in the BBM equation.
void derive_constrained_fields(FieldSet candidates, Job& job);

/// In one dimension, the integral with the constant that a wall on that field asks for, or that its exact solution has.
[[nodiscard]] SpaceTimeFunction anchored_potential(const Problem& problem, int field, const Antiderivative& integral);

/// Makes the rise the field's jump on a periodic axis. A jump that the job gives need only be near it, as it is where
/// it leaves out a soliton's tails.
void set_jump(const Entry& section, int field, int axis, const Antiderivative& integral, Job& job);

/// Integrates each omitted potential whose slope follows from the given fields, and sets its jump on a periodic mesh.
/// Where the slope is itself a field that evolves, the two are made to agree, or refused, and a rate of damping on that
/// field alone is made to stand for both. In several dimensions a potential must be given, and only its jumps
/// are derived. `section` is "initial".
void complete_potentials(const Entry& section, Job& job);

}  // namespace lozenge::input
