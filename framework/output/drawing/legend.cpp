#include "output/drawing/legend.hpp"

#include <algorithm>

namespace lozenge::plot {
namespace {

constexpr double sample_length = 14;
constexpr double text_indent = sample_length + 3.5;
constexpr double row_height = 11;
constexpr double entry_gap = 9;
constexpr double inset = 6;

}  // namespace

LegendBox::LegendBox(const Canvas& canvas, const View& view, const Panel& panel) : place_(panel.legend) {
    const auto add = [&](const Label& name, const Pen& pen, Marker marker) {
        if (name.empty()) return;
        const double width = text_indent + canvas.width_of(name.markup(), tick_font);
        entries_.push_back({name.markup(), pen, marker, std::min(width, view.frame.width())});
    };
    const std::vector<Pen> pens = pens_of(panel);
    for (std::size_t i = 0; i < pens.size(); ++i) add(panel.curves[i].name, pens[i], panel.curves[i].marker);
    for (const Region& region : panel.regions) add(region.name, {region.colour, 7}, Marker::none);

    arrange(entries_.size());
    if (place_ == Legend::automatic && !find_free_corner(view, panel)) place_ = Legend::above;
    for (std::size_t rows = 1; place_ == Legend::above && rows <= entries_.size(); ++rows) {
        arrange(rows);
        if (size_.x <= view.frame.width()) break;
    }
}

/// Tries the entries in one column and then in two.
bool LegendBox::find_free_corner(const View& view, const Panel& panel) {
    for (const std::size_t rows : {entries_.size(), (entries_.size() + 1) / 2}) {
        arrange(rows);
        if (size_.x + 2 * inset > view.frame.width() || size_.y + 2 * inset > view.frame.height()) continue;
        for (const Legend corner : {Legend::top_right, Legend::top_left, Legend::bottom_right, Legend::bottom_left}) {
            place_ = corner;
            if (!has_content_in(box_in(view.frame).grown(2), view, panel)) return true;
        }
    }
    return false;
}

void LegendBox::arrange(std::size_t rows) {
    size_ = {};
    double left = 0;
    for (std::size_t i = 0; i < entries_.size(); ++i) {
        if (i > 0 && i % rows == 0) left = size_.x + entry_gap;
        Entry& entry = entries_[i];
        entry.offset = {left, static_cast<double>(i % rows) * row_height};
        size_ = {std::max(size_.x, left + entry.width), std::max(size_.y, entry.offset.y + row_height)};
    }
}

Box LegendBox::box_in(const Box& frame) const {
    const bool left = place_ == Legend::top_left || place_ == Legend::bottom_left;
    const bool top = place_ == Legend::top_left || place_ == Legend::top_right;
    Point corner{left ? frame.left + inset : frame.right - inset - size_.x,
                 top ? frame.top + inset - 2 : frame.bottom - inset + 2 - size_.y};
    if (place_ == Legend::above) corner = {frame.at(0.5, 1).x - size_.x / 2, frame.top - size_.y - 1};
    return {corner.x, corner.y, corner.x + size_.x, corner.y + size_.y};
}

void LegendBox::draw(Canvas& canvas, const Box& frame, double lift) const {
    if (entries_.empty()) return;
    const Box box = box_in(frame);
    const bool above = place_ == Legend::above;
    if (!above) canvas.fill(Box{box.left - 2, box.top, box.right + 2, box.bottom}, {1, 1, 1}, 0.85);
    for (const Entry& entry : entries_) {
        const Point start{box.left + entry.offset.x, box.top + entry.offset.y + row_height / 2 - (above ? lift : 0)};
        canvas.stroke({start, {start.x + sample_length, start.y}}, entry.pen);
        canvas.mark(entry.marker, {start.x + sample_length / 2, start.y}, entry.pen.colour);
        canvas.write({entry.markup, tick_font, 0, 0.5, false, entry.width - text_indent + 1},
                     {start.x + text_indent, start.y});
    }
}

}  // namespace lozenge::plot
