// The Fourier series of values on a mesh of points, for those who need the Fourier scheme's derivatives and do not step
// in time. Each function takes the values of one field at all the points, less that field's ramp.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "schemes/integrator.hpp"

namespace lozenge {

/// Of a derivative, along x, y and z. The order −1 stands for the antiderivative of all but the mean.
using Orders = std::array<int, max_axes>;

class Series {
public:
    struct Source {
        const double* values = nullptr;
        Orders orders{};
    };
    struct Target {
        double* values = nullptr;
        Orders orders{};
    };
    /// A factor for each mode.
    using Filter = std::vector<double>;

    virtual ~Series() = default;

    [[nodiscard]] virtual const Grid& grid() const = 0;
    [[nodiscard]] virtual int threads() const = 0;

    /// That derivative of the linear function that holds the field's jumps and its values on the walls.
    [[nodiscard]] virtual std::vector<double> ramp(int field, const Orders& orders,
                                                   std::span<const double> positions) const = 0;
    /// Whether a wall holds the field's value.
    [[nodiscard]] virtual bool is_pinned(int field) const = 0;

    [[nodiscard]] virtual Filter filter(const std::function<double(const std::array<double, max_axes>& k)>& factor) = 0;
    /// target = ∂^orders filter Σ (−∂)^orders source, so that a source's derivative is the transpose of a target's. The
    /// sum has the symmetry of `field` about the walls. The filter may be empty, and a target may be a source.
    virtual void apply(int field, std::span<const Source> sources, const Filter& filter,
                       std::span<const Target> targets) = 0;
    /// The series through `values`, which have the symmetry of that derivative of the field.
    [[nodiscard]] virtual std::vector<double> at(int field, const Orders& orders, std::vector<double> values,
                                                 std::span<const double> positions) = 0;
};

/// For one process. The problem is in natural units. Refuses walls that are not mirrors.
[[nodiscard]] std::unique_ptr<Series> make_series(const Problem& problem, const Discretisation& settings);

}  // namespace lozenge
