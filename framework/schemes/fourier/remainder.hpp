// The remainder g of linear_part.hpp at the points of some rows.
#pragma once

#include "schemes/fourier/linear_part.hpp"
#include "schemes/fourier/transform.hpp"
#include "schemes/grid.hpp"

namespace lozenge::fourier {

class Remainder {
public:
    /// The arguments must outlive this object. Refuses a medium that is not finite at some point.
    Remainder(const Forcing& forcing, const LinearPart& linear, const Transform& transform, const Grid& grid);

    /// `z` has an array for each field that g reads, which gains its ramp. `g` has one for each that it writes.
    void evaluate(const Rows& rows, double t, double* const* z, double* const* g);

private:
    struct Workspace {
        std::vector<Array<double>> unwanted;  ///< For the components of F that are not written.
        std::vector<Array<double>> coefficient_values;
        std::vector<double> times;
        std::vector<const double*> z;
        std::vector<const double*> coefficients;
        std::vector<double*> F;
    };
    void find_coefficients(const Rows& rows, double t, Workspace& workspace) const;

    const Forcing* forcing_;
    const LinearPart* linear_;
    const Transform* transform_;
    const Grid* grid_;
    FieldSet wanted_ = 0;
    Array<double> zeros_;
    std::vector<Array<double>> steady_;  ///< Each coefficient that depends on place alone, at all of our points.
    std::vector<Workspace> workspaces_;
};

/// Refuses the first value that is not finite, with the key and the place.
void require_finite(const std::string& key, std::span<const double> values, std::span<const double> positions);

}  // namespace lozenge::fourier
