// An initial-boundary value problem, with no word on how it is to be solved.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "scheme/mesh.hpp"

namespace lozenge {

/// A function of x and t, evaluated in batches from any thread. A value does not depend on the rest of its batch.
struct SpaceTimeFunction {
    std::string name;  ///< For messages: the job's key, such as "damping.v".
    std::function<void(std::size_t count, const double* x, const double* t, double* values)> evaluate;
    bool depends_on_x = true;
    bool depends_on_t = true;

    [[nodiscard]] bool is_constant() const { return !depends_on_x && !depends_on_t; }
    [[nodiscard]] double operator()(double x, double t) const {
        double value = 0;
        evaluate(1, &x, &t, &value);
        return value;
    }
};

/// Empty, or one entry for each field or parameter.
using OptionalFunctions = std::vector<std::optional<SpaceTimeFunction>>;

/// coefficients · z = value on a wall.
struct WallCondition {
    std::vector<double> coefficients;
    SpaceTimeFunction value;
    SpaceTimeFunction rate;  ///< The time derivative of `value`.
};

struct Boundary {
    bool periodic = true;
    std::vector<double> jump;  ///< Empty, or z(right) − z(left) on a periodic mesh.
    std::vector<WallCondition> left;
    std::vector<WallCondition> right;
    double absorb = 0;  ///< The width of the absorbing layer inside each wall.
};

/// K (z_t + diag(damping) z) + L z_x = ∇S(z; parameters).
struct Problem {
    std::shared_ptr<const Model> model;
    Mesh mesh;
    double start_time = 0;
    Boundary boundary;
    OptionalFunctions damping;
    OptionalFunctions varying_parameters;
    /// A field left out is 0, unless its column of K is zero: the PDE fixes such a field, whatever is given here.
    OptionalFunctions initial;
    OptionalFunctions exact;
    OptionalFunctions exact_derived;  ///< Empty, or one entry for each of `Structure::derived_fields`.
};

}  // namespace lozenge
