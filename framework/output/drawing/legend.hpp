// The key to a panel's named curves and regions.
#pragma once

#include "output/drawing/content.hpp"

namespace lozenge::plot {

class LegendBox {
public:
    LegendBox() = default;
    /// Chooses the place, for a frame of the view's size.
    LegendBox(const Canvas& canvas, const View& view, const Panel& panel);

    /// The room that it takes above the frame.
    [[nodiscard]] double height_above() const { return place_ == Legend::above ? size_.y : 0; }
    /// `lift` is the room that other things take just above the frame.
    void draw(Canvas& canvas, const Box& frame, double lift) const;

private:
    struct Entry {
        std::string markup;
        Pen pen;
        Marker marker = Marker::none;
        double width = 0;
        Point offset;  ///< From the legend's top left corner.
    };

    void arrange(std::size_t rows);
    bool find_free_corner(const View& view, const Panel& panel);
    [[nodiscard]] Box box_in(const Box& frame) const;

    std::vector<Entry> entries_;
    Legend place_ = Legend::top_right;
    Point size_;
};

}  // namespace lozenge::plot
