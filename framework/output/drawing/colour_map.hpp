// Colours whose lightness changes evenly with the value: about white at zero for signed data, and one way otherwise.
#pragma once

#include "output/drawing/scale.hpp"

namespace lozenge::plot {

class ColourMap {
public:
    explicit ColourMap(const HeatMap& map);

    [[nodiscard]] const Scale& scale() const { return scale_; }
    /// The colour at that fraction of the bar. It is grey if the fraction is not finite.
    [[nodiscard]] Colour at(double fraction) const;

private:
    Scale scale_;
    double zero_ = 0;  ///< As a fraction of the bar.
};

}  // namespace lozenge::plot
