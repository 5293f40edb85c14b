#include "output/drawing/content.hpp"

#include <algorithm>
#include <cmath>

namespace lozenge::plot {
namespace {

bool is_finite(Point point) { return std::isfinite(point.x) && std::isfinite(point.y); }

std::vector<Point> places_of(const Curve& curve, const View& view) {
    std::vector<Point> points(std::min(curve.x.size(), curve.y.size()));
    for (std::size_t i = 0; i < points.size(); ++i) points[i] = view.place(curve.x[i], curve.y[i]);
    return points;
}

/// Shortens a segment to its part in the box, by Liang and Barsky's method. False if there is none.
bool clip_segment(Point& from, Point& to, const Box& box) {
    if (!is_finite(from) || !is_finite(to)) return false;
    double enter = 0;
    double leave = 1;
    const auto cut = [&](double start, double end, double low, double high) {
        if (start == end) return start >= low && start <= high;
        const double at_low = (low - start) / (end - start);
        const double at_high = (high - start) / (end - start);
        enter = std::max(enter, std::min(at_low, at_high));
        leave = std::min(leave, std::max(at_low, at_high));
        return enter <= leave;
    };
    if (!cut(from.x, to.x, box.left, box.right) || !cut(from.y, to.y, box.top, box.bottom)) return false;
    const auto along = [a = from, b = to](double s) { return Point{std::lerp(a.x, b.x, s), std::lerp(a.y, b.y, s)}; };
    from = along(enter);
    to = along(leave);
    return true;
}

/// The unbroken stretches of a line within a box. Cairo's fixed-point numbers cannot hold points far outside.
std::vector<std::vector<Point>> stretches_in(const Box& box, const std::vector<Point>& points) {
    std::vector<std::vector<Point>> stretches;
    bool joined = false;
    for (std::size_t i = 1; i < points.size(); ++i) {
        Point from = points[i - 1];
        Point to = points[i];
        const bool visible = clip_segment(from, to, box);
        if (visible && !joined) stretches.push_back({from});
        if (visible) stretches.back().push_back(to);
        joined = visible && box.holds(points[i]);
    }
    return stretches;
}

void draw_curve(Canvas& canvas, const View& view, const Curve& curve, const Pen& pen) {
    const std::vector<Point> points = places_of(curve, view);
    canvas.within(view.frame, [&] {
        for (const std::vector<Point>& stretch : stretches_in(view.frame.grown(5), points)) canvas.stroke(stretch, pen);
    });
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (!view.frame.grown(0.01).holds(points[i])) continue;
        // A point with no neighbour makes no line, and would be lost.
        const bool alone =
            (i == 0 || !is_finite(points[i - 1])) && (i + 1 == points.size() || !is_finite(points[i + 1]));
        canvas.mark(alone && curve.marker == Marker::none ? Marker::dot : curve.marker, points[i], pen.colour);
    }
}

void draw_region(Canvas& canvas, const View& view, const Region& region) {
    const auto near_frame = [](const Scale& scale, double value) {
        return std::clamp(scale.fraction(scale.log() ? std::max(value, 0.0) : value), -20.0, 20.0);
    };
    std::vector<Point> lower;
    std::vector<Point> upper;
    const auto close = [&] {
        lower.insert(lower.end(), upper.rbegin(), upper.rend());
        canvas.fill(lower, region.colour);
        lower.clear();
        upper.clear();
    };
    for (std::size_t i = 0; i < std::min({region.x.size(), region.low.size(), region.high.size()}); ++i) {
        if (std::isnan(region.x[i]) || std::isnan(region.low[i]) || std::isnan(region.high[i])) {
            close();
            continue;
        }
        const double across = near_frame(view.x, region.x[i]);
        lower.push_back(view.frame.at(across, near_frame(view.y, region.low[i])));
        upper.push_back(view.frame.at(across, near_frame(view.y, region.high[i])));
    }
    close();
}

/// The mean colour of a part of a grid of unit cells. It is white outside the grid.
Colour mean_colour(const std::vector<Colour>& cells, std::size_t columns, const Box& part) {
    const auto index = [](double edge, std::size_t count) {
        return static_cast<std::size_t>(std::clamp(edge, 0.0, static_cast<double>(count)));
    };
    const auto overlap = [](std::size_t cell, double low, double high) {
        return std::min(static_cast<double>(cell + 1), high) - std::max(static_cast<double>(cell), low);
    };
    const std::size_t rows = cells.size() / columns;
    Colour sum;
    double area = 0;
    for (std::size_t row = index(part.top, rows); row < index(std::ceil(part.bottom), rows); ++row) {
        for (std::size_t column = index(part.left, columns); column < index(std::ceil(part.right), columns); ++column) {
            const double share = overlap(row, part.top, part.bottom) * overlap(column, part.left, part.right);
            const Colour& cell = cells[(rows - 1 - row) * columns + column];
            sum = {sum.red + share * cell.red, sum.green + share * cell.green, sum.blue + share * cell.blue};
            area += share;
        }
    }
    return area > 0 ? Colour{sum.red / area, sum.green / area, sum.blue / area} : Colour{1, 1, 1};
}

}  // namespace

View::View(const Panel& panel) {
    Extent across;
    Extent up;
    if (panel.map) {
        across = {panel.map->left, panel.map->right};
        up = {panel.map->bottom, panel.map->top};
    }
    bool marked = false;
    for (const Curve& curve : panel.curves) {
        if (curve.guide) continue;
        marked = marked || (curve.marker != Marker::none && curve.marker != Marker::dot);
        for (std::size_t i = 0; i < std::min(curve.x.size(), curve.y.size()); ++i) {
            if (curve.x[i] < panel.x.low.value_or(-HUGE_VAL) || curve.x[i] > panel.x.high.value_or(HUGE_VAL)) continue;
            across.add(curve.x[i], panel.x.log);
            up.add(curve.y[i], panel.y.log);
        }
    }
    x = Scale(panel.x, across, marked && !panel.map ? 0.06 : 0);
    y = Scale(panel.y, up, panel.map ? 0 : 0.06);
}

std::vector<Pen> pens_of(const Panel& panel) {
    std::vector<Pen> pens;
    pens.reserve(panel.curves.size());
    std::size_t next = 0;
    for (const Curve& curve : panel.curves) {
        const Colour automatic = curve.guide || curve.colour ? grey : palette(next++);
        pens.push_back({curve.colour.value_or(automatic), curve.width, curve.line});
    }
    return pens;
}

void draw_map(Canvas& canvas, const View& view, const HeatMap& map, const ColourMap& colours) {
    const Point top_left = view.place(map.left, map.top);
    const Point bottom_right = view.place(map.right, map.bottom);
    if (map.columns == 0 || !(top_left.x < bottom_right.x && top_left.y < bottom_right.y)) return;
    std::vector<Colour> cells(map.values.size());
    for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = colours.at(colours.scale().fraction(map.values[i]));
    const std::size_t rows = cells.size() / map.columns;
    const double across = static_cast<double>(map.columns) / (bottom_right.x - top_left.x);
    const double down = static_cast<double>(rows) / (bottom_right.y - top_left.y);
    canvas.paint(view.frame, [&](const Box& pixel) {
        return mean_colour(cells, map.columns,
                           {(pixel.left - top_left.x) * across, (pixel.top - top_left.y) * down,
                            (pixel.right - top_left.x) * across, (pixel.bottom - top_left.y) * down});
    });
}

void draw_content(Canvas& canvas, const View& view, const Panel& panel) {
    for (const Region& region : panel.regions) canvas.within(view.frame, [&] { draw_region(canvas, view, region); });
    const std::vector<Pen> pens = pens_of(panel);
    for (std::size_t i = 0; i < pens.size(); ++i) draw_curve(canvas, view, panel.curves[i], pens[i]);
    for (const Note& note : panel.notes) {
        const Point at = view.place(note.x, note.y);
        if (!view.frame.grown(0.01).holds(at)) continue;
        constexpr double gap = 3;  // From the point, on the side where the text lies.
        canvas.write(
            {note.text.markup(), tick_font, note.align_x, note.align_y, false, view.frame.width(), note.colour},
            {at.x + gap * (1 - 2 * note.align_x), at.y - gap * (1 - 2 * note.align_y)});
    }
}

bool has_content_in(const Box& box, const View& view, const Panel& panel) {
    for (const Curve& curve : panel.curves) {
        const std::vector<Point> points = places_of(curve, view);
        if (curve.line != Line::none && !stretches_in(box, points).empty()) return true;
        if (std::any_of(points.begin(), points.end(), [&](Point point) { return box.holds(point); })) return true;
    }
    return std::any_of(panel.notes.begin(), panel.notes.end(),
                       [&](const Note& note) { return box.grown(10).holds(view.place(note.x, note.y)); });
}

}  // namespace lozenge::plot
