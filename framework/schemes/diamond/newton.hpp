// The plain solve: Newton's method on all the stages, with the model's Hessian.
#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "numerics/iteration.hpp"
#include "problem/background.hpp"
#include "problem/forcing.hpp"
#include "schemes/diamond/local_system.hpp"
#include "schemes/stage_solve.hpp"

namespace lozenge {

class NewtonSolver {
public:
    struct Solution {
        Vector stages;
        Vector outputs;
    };

    /// The system and the forcing must outlive this object.
    NewtonSolver(const LocalSystem& system, const Forcing& forcing, const Background& background);

    /// Solves the system whose base has its middle at (x, t).
    [[nodiscard]] Solution solve(const Vector& inputs, double x, double t) const;

private:
    const LocalSystem* system_;
    const Forcing* forcing_;
    Matrix A_, E_, G_, D_;
    double amplitude_;
};

/// Puts the points of `forcing` at the stages of the system whose base has its middle at (x, t).
void place_at_stages(const LocalSystem& system, double x, double t, ForcingAtPoints& forcing);

}  // namespace lozenge
