// A page on which to draw with Cairo and Pango. Lengths are in points, and y runs down from the top.
#pragma once

#include <pango/pangocairo.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "output/drawing/draw.hpp"

namespace lozenge::plot {

struct Point {
    double x = 0, y = 0;
};

struct Box {
    double left = 0, top = 0, right = 0, bottom = 0;

    [[nodiscard]] double width() const { return right - left; }
    [[nodiscard]] double height() const { return bottom - top; }
    /// The point at these fractions of the way from the bottom left corner.
    [[nodiscard]] Point at(double across, double up) const { return {left + across * width(), bottom - up * height()}; }
    [[nodiscard]] Box grown(double by) const { return {left - by, top - by, right + by, bottom + by}; }
    [[nodiscard]] bool holds(Point p) const { return p.x >= left && p.x <= right && p.y >= top && p.y <= bottom; }
};

struct Pen {
    Colour colour = black;
    double width = 0.6;
    Line line = Line::solid;
};

inline constexpr double tick_font = 8;
inline constexpr double label_font = 9;

struct Text {
    std::string markup;
    double size = label_font;
    double align_x = 0, align_y = 0;  ///< As in `Note`, along and across the text.
    bool upwards = false;
    double room = 1e4;  ///< A longer text loses its middle.
    Colour colour = black;
};

class Canvas {
public:
    /// The file's content is in `bytes` after `finish`.
    Canvas(Format format, double width, double height, double dpi, std::string& bytes);
    void finish();

    /// The nearest edge between pixels.
    [[nodiscard]] double snap(double position) const;
    [[nodiscard]] double width_of(const std::string& markup, double size) const;

    void write(const Text& text, Point at);
    void stroke(const std::vector<Point>& path, const Pen& pen);
    /// A thin black line along x or y, kept sharp in a PNG.
    void rule(Point from, Point to);
    void fill(const std::vector<Point>& polygon, Colour colour, double opacity = 1);
    void fill(const Box& box, Colour colour, double opacity = 1);
    void mark(Marker marker, Point at, Colour colour);
    /// Fills a box pixel by pixel. `colour_of` gets the part of the page that a pixel covers.
    void paint(const Box& box, const std::function<Colour(const Box&)>& colour_of);
    /// Confines what `draw` draws to a box.
    void within(const Box& box, const std::function<void()>& draw);

private:
    struct Release {
        void operator()(cairo_surface_t* surface) const { cairo_surface_destroy(surface); }
        void operator()(cairo_t* cairo) const { cairo_destroy(cairo); }
        void operator()(void* object) const { g_object_unref(object); }
    };
    template <class Object>
    using Owned = std::unique_ptr<Object, Release>;

    void set_text(const std::string& markup, double size, double room) const;
    void trace(const std::vector<Point>& path);

    Format format_;
    double pixels_per_point_;
    std::string& bytes_;
    Owned<cairo_surface_t> surface_;
    Owned<cairo_t> cairo_;
    Owned<PangoLayout> layout_;
};

}  // namespace lozenge::plot
