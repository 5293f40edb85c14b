// Anderson's acceleration of an iteration x ← G(x). Of the last few values of G it takes the affine combination whose
// residuals G(x) − x are least. That converges also where G magnifies some errors, as it does in a nonlinear
// constraint.
#pragma once

#include <deque>

#include "schemes/fourier/transform.hpp"

namespace lozenge::fourier {

class Anderson {
public:
    /// The transform must outlive this object.
    explicit Anderson(Transform& transform) : transform_(&transform) {}

    /// `found` is G(`tried`), and becomes the next x to try. Every process must call it.
    void improve(Modes tried, Modes& found);

private:
    struct Turn {
        Modes value;
        Modes residual;
    };

    [[nodiscard]] Vector mixture(const Modes& residual) const;

    Transform* transform_;
    std::optional<Turn> last_;
    std::deque<Turn> differences_;  ///< Of each turn from the next.
};

}  // namespace lozenge::fourier
