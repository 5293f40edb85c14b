// What lies inside a panel's frame: its heat map, regions, curves and notes.
#pragma once

#include "output/drawing/canvas.hpp"
#include "output/drawing/colour_map.hpp"

namespace lozenge::plot {

/// From a panel's data to the page.
struct View {
    explicit View(const Panel& panel);

    [[nodiscard]] Point place(double at_x, double at_y) const { return frame.at(x.fraction(at_x), y.fraction(at_y)); }

    Scale x, y;
    Box frame;
};

/// The pen of each of the panel's curves.
[[nodiscard]] std::vector<Pen> pens_of(const Panel& panel);

void draw_map(Canvas& canvas, const View& view, const HeatMap& map, const ColourMap& colours);
void draw_content(Canvas& canvas, const View& view, const Panel& panel);

/// Whether a curve, a marker or a note lies in that part of the page.
[[nodiscard]] bool has_content_in(const Box& box, const View& view, const Panel& panel);

}  // namespace lozenge::plot
