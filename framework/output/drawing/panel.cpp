#include "output/drawing/panel.hpp"

#include <algorithm>

namespace lozenge::plot {
namespace {

constexpr double major_length = 3;
constexpr double minor_length = 1.5;
constexpr double to_labels = major_length + 2.5;  ///< From the frame.
constexpr double line_height = 13;
constexpr double bar_gap = 6;
constexpr double bar_width = 8;
constexpr double vertical_spacing = 20;  ///< The least between the labels of an upright axis.

double height_of(const Label& label) { return label.empty() ? 0 : line_height; }

void draw_outline(Canvas& canvas, const Box& box) {
    for (const double side : {0, 1}) {
        canvas.rule(box.at(0, side), box.at(1, side));
        canvas.rule(box.at(side, 0), box.at(side, 1));
    }
}

/// Ticks along the edge from `start` to `end`, which point in the direction `out`.
void draw_ticks(Canvas& canvas, const Ticks& ticks, Point start, Point end, Point out) {
    const auto at = [&](double fraction, double distance) {
        return Point{start.x + fraction * (end.x - start.x) + distance * out.x,
                     start.y + fraction * (end.y - start.y) + distance * out.y};
    };
    for (const double fraction : ticks.minor) canvas.rule(at(fraction, 0), at(fraction, minor_length));
    for (const Ticks::Major& tick : ticks.major) {
        canvas.rule(at(tick.fraction, 0), at(tick.fraction, major_length));
        canvas.write({tick.markup, tick_font, (1 - out.x) / 2, (1 + out.y) / 2}, at(tick.fraction, to_labels + out.y));
    }
}

/// The label of an upright axis. A lone letter is not turned, since a u on its side reads as an n.
void write_beside(Canvas& canvas, const Label& label, Point left, double room) {
    const bool turned = canvas.width_of(label.markup(), label_font) > label_font;
    canvas.write({label.markup(), label_font, turned ? 0.5 : 0, turned ? 1 : 0.5, turned, room}, left);
}

}  // namespace

PanelDrawing::PanelDrawing(Canvas& canvas, const Panel& panel) : canvas_(canvas), panel_(panel), view_(panel) {
    if (panel.map) colours_.emplace(*panel.map);
}

double PanelDrawing::widest(const Ticks& ticks) const {
    double width = 0;
    for (const Ticks::Major& tick : ticks.major) width = std::max(width, canvas_.width_of(tick.markup, tick_font));
    return width;
}

/// The factor of the y axis stands above the frame's left corner, under a legend or a title that would meet it.
double PanelDrawing::factor_height() const {
    if (y_ticks_.factor.empty()) return 0;
    const double free = (view_.frame.width() - canvas_.width_of(panel_.title.markup(), label_font)) / 2;
    const bool beside_title =
        !panel_.title.empty() && legend_.height_above() == 0 && canvas_.width_of(y_ticks_.factor, tick_font) + 4 < free;
    return beside_title ? 0 : 10;
}

Box PanelDrawing::arrange(const Box& frame) {
    view_.frame = frame;
    x_ticks_ = choose_ticks(view_.x, frame.width() / 28, panel_.x.ticks);
    x_ticks_ = choose_ticks(view_.x, frame.width() / std::max(28.0, widest(x_ticks_) + 12), panel_.x.ticks);
    y_ticks_ = choose_ticks(view_.y, frame.height() / vertical_spacing, panel_.y.ticks);
    legend_ = LegendBox(canvas_, view_, panel_);

    Box margins{to_labels + widest(y_ticks_) + height_of(panel_.y.label),
                3 + factor_height() + legend_.height_above() + height_of(panel_.title), 0,
                to_labels + 9 + (x_ticks_.factor.empty() ? height_of(panel_.x.label) : line_height)};
    for (const Ticks::Major& tick : x_ticks_.major) {
        const double overhang = canvas_.width_of(tick.markup, tick_font) / 2 - (1 - tick.fraction) * frame.width();
        margins.right = std::max(margins.right, overhang);
    }
    if (colours_ && panel_.map) {
        bar_ticks_ = choose_ticks(colours_->scale(), frame.height() / (1.5 * vertical_spacing));
        margins.right = bar_gap + std::max(bar_width + to_labels + widest(bar_ticks_) + height_of(panel_.map->label),
                                           canvas_.width_of(bar_ticks_.factor, tick_font));
        if (!bar_ticks_.factor.empty()) margins.top = std::max(margins.top, line_height);
    }
    return margins;
}

void PanelDrawing::draw(const Box& frame, double left_margin) {
    const double lift = factor_height();
    view_.frame = frame;
    if (colours_ && panel_.map) {
        draw_map(canvas_, view_, *panel_.map, *colours_);
        draw_colour_bar(*colours_, panel_.map->label);
    }
    draw_content(canvas_, view_, panel_);
    draw_axes(left_margin);
    legend_.draw(canvas_, frame, lift);
    canvas_.write({panel_.title.markup(), label_font, 0.5, 0, false, frame.width()},
                  {frame.at(0.5, 1).x, frame.top - 5 - lift - legend_.height_above()});
}

void PanelDrawing::draw_axes(double left_margin) {
    const Box& frame = view_.frame;
    const Point middle = frame.at(0.5, 0.5);
    draw_outline(canvas_, frame);
    draw_ticks(canvas_, x_ticks_, frame.at(0, 0), frame.at(1, 0), {0, 1});
    draw_ticks(canvas_, y_ticks_, frame.at(0, 0), frame.at(0, 1), {-1, 0});
    const double baseline = frame.bottom + to_labels + 6 + line_height;
    canvas_.write({panel_.x.label.markup(), label_font, 0.5, 0, false, frame.width() + 20}, {middle.x, baseline});
    canvas_.write({x_ticks_.factor, tick_font, 1}, {frame.right, baseline});
    write_beside(canvas_, panel_.y.label, {frame.left - left_margin + 1, middle.y}, frame.height() + 30);
    canvas_.write({y_ticks_.factor, tick_font}, {frame.left, frame.top - 3});
}

void PanelDrawing::draw_colour_bar(const ColourMap& colours, const Label& label) {
    const Box& frame = view_.frame;
    const Box bar{canvas_.snap(frame.right + bar_gap), frame.top, canvas_.snap(frame.right + bar_gap + bar_width),
                  frame.bottom};
    canvas_.paint(bar, [&](const Box& pixel) { return colours.at((bar.bottom - pixel.at(0, 0.5).y) / bar.height()); });
    draw_outline(canvas_, bar);
    draw_ticks(canvas_, {bar_ticks_.major}, bar.at(1, 0), bar.at(1, 1), {1, 0});
    canvas_.write({bar_ticks_.factor, tick_font}, {bar.left, bar.top - 4});
    write_beside(canvas_, label, {bar.right + to_labels + widest(bar_ticks_) + 4, bar.at(0, 0.5).y}, bar.height());
}

}  // namespace lozenge::plot
