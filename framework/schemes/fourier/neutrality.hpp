// Poisson's equation has a solution on a ring, or between mirrors that leave its field free, only if its source has the
// mean 0. The steps pass over the mode k = 0 of that equation, so it is watched here.
#pragma once

#include "problem/poisson_fields.hpp"
#include "schemes/fourier/equations.hpp"

namespace lozenge::fourier {

class Neutrality {
public:
    /// The arguments must outlive this object.
    Neutrality(const Equations& equations, const Grid& grid);

    /// Sentences on the first source that has a mean, if one has. Every process must call it.
    [[nodiscard]] std::optional<std::string> breach(const Modes& z, double t) const;

private:
    const Equations* equations_;
    const Grid* grid_;
    std::vector<PoissonField> watched_;
};

}  // namespace lozenge::fourier
