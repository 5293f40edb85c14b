// All that makes the PDE differ from one place or time to another, as named functions that can be sampled.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "problem/forcing.hpp"

namespace lozenge {

/// Its functions are the parameters and rates of damping that vary. Where S itself names x or t, they are also the
/// components of ∇S at one fixed state.
class Medium {
public:
    /// The problem must outlive this object.
    explicit Medium(const Problem& problem);

    [[nodiscard]] bool depends_on_x() const { return forcing_.depends_on_x(); }
    [[nodiscard]] bool depends_on_t() const { return forcing_.depends_on_t(); }
    /// The job's key for each function.
    [[nodiscard]] const std::vector<std::string>& keys() const { return keys_; }
    /// A row for each point, and a column for each function. Beyond the domain they are as the diamonds see them.
    [[nodiscard]] Matrix values(std::span<const double> x, std::span<const double> t) const;
    [[nodiscard]] Matrix values(std::span<const double> x, double t) const;

    /// The point just inside a wall at which the medium has its limit there.
    [[nodiscard]] double just_inside(Side side) const;
    /// The wall itself, unless the medium is not finite there or jumps there, and otherwise `just_inside`.
    [[nodiscard]] double point_for_wall(Side side) const;

private:
    Forcing forcing_;
    std::vector<std::size_t> coefficients_;  ///< Among those of the forcing.
    std::vector<int> components_;            ///< Of ∇S.
    std::vector<std::string> keys_;
};

}  // namespace lozenge
