// A panel on the page: its frame, and the ticks, labels, title and colour bar around it.
#pragma once

#include <optional>

#include "output/drawing/legend.hpp"

namespace lozenge::plot {

class PanelDrawing {
public:
    /// `panel` must outlive this object.
    PanelDrawing(Canvas& canvas, const Panel& panel);

    /// Chooses ticks and the legend's place for a frame of that size. Returns the room needed on each side of it.
    Box arrange(const Box& frame);
    /// `left_margin` is that of the whole column, so that its labels line up.
    void draw(const Box& frame, double left_margin);

private:
    [[nodiscard]] double widest(const Ticks& ticks) const;
    [[nodiscard]] double factor_height() const;
    void draw_axes(double left_margin);
    void draw_colour_bar(const ColourMap& colours, const Label& label);

    Canvas& canvas_;
    const Panel& panel_;
    View view_;
    std::optional<ColourMap> colours_;
    Ticks x_ticks_, y_ticks_, bar_ticks_;
    LegendBox legend_;
};

}  // namespace lozenge::plot
