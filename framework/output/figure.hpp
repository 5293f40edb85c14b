// A figure, described as data: a grid of panels that hold curves, shaded regions and heat maps.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lozenge::plot {

/// Text in a figure. A string is shown as it is, whatever it holds; `tex` and `symbol` give mathematics.
class Label {
public:
    Label() = default;
    Label(std::string_view text);
    Label(const char* text) : Label(std::string_view(text)) {}
    Label(const std::string& text) : Label(std::string_view(text)) {}

    [[nodiscard]] bool empty() const { return markup_.empty(); }
    /// In Pango's markup.
    [[nodiscard]] const std::string& markup() const { return markup_; }

    friend Label operator+(Label left, const Label& right) {
        left.markup_ += right.markup_;
        return left;
    }
    friend Label tex(std::string_view source);
    friend Label symbol(std::string_view name);

private:
    std::string markup_;
};

/// Between dollars, letters are italic, `-` is a minus, and `_` and `^` lower and raise a character or a {group}.
/// Other symbols are plain UTF-8: tex("$L^2$ error against $Δx$"). Not for users' text.
[[nodiscard]] Label tex(std::string_view source);
/// A user's name for a quantity: italic if it is a single letter, and otherwise as it is.
[[nodiscard]] Label symbol(std::string_view name);

struct Colour {
    double red = 0, green = 0, blue = 0;
};
constexpr Colour from_hex(int rgb) { return {(rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0}; }
inline constexpr Colour black{0, 0, 0};
inline constexpr Colour grey{0.5, 0.5, 0.5};
inline constexpr Colour pale_grey{0.9, 0.9, 0.9};
/// Eight colours, in turn, that colour-blind readers can tell apart.
constexpr Colour palette(std::size_t index) {
    // Okabe and Ito's colours, with a wine red in place of their yellow, which is faint on white.
    constexpr std::array colours{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x882255, 0x000000};
    return from_hex(colours[index % colours.size()]);
}

enum class Line { none, solid, dashed, dotted };
enum class Marker { none, circle, square, triangle, diamond, cross, dot };

/// A point that is not finite, or not positive on a logarithmic axis, leaves a gap.
struct Curve {
    std::vector<double> x, y;
    Label name;                    ///< Its entry in the legend, if any.
    std::optional<Colour> colour;  ///< By default the panel's next from the palette.
    Line line = Line::solid;
    Marker marker = Marker::none;
    double width = 1.2;  ///< In points.
    bool guide = false;  ///< A guide, such as a slope or a limit, does not widen the axes.
};

/// The area between two curves, under everything else. An infinite bound reaches the panel's edge.
/// It does not widen the axes.
struct Region {
    std::vector<double> x, low, high;
    Label name;
    Colour colour = pale_grey;
};

/// Text at a point, such as the slope of a guide.
struct Note {
    double x = 0, y = 0;
    Label text;
    /// The part of the text that lies at the point: 0 left or bottom, 1 right or top.
    double align_x = 0, align_y = 0;
    Colour colour = black;
};

struct Tick {
    double at = 0;
    Label label;
};

struct Axis {
    Label label;
    bool log = false;
    std::optional<double> low, high;  ///< By default the data's range, with a margin.
    std::vector<Tick> ticks;          ///< By default round numbers.
};

/// Equal cells that fill a rectangle on linear axes, with a colour bar. Values that are not finite are grey.
/// The colours diverge from white at 0 if the values have both signs.
struct HeatMap {
    double left = 0, right = 1, bottom = 0, top = 1;
    std::size_t columns = 0;
    std::vector<double> values;  ///< Row by row from the bottom.
    Label label;
    std::optional<double> low, high;  ///< The ends of the colour bar. By default the values' range.
};

/// `automatic` is a corner that hides nothing, or else `above`, which is outside the frame.
enum class Legend { automatic, top_left, top_right, bottom_left, bottom_right, above };

struct Panel {
    Label title;
    Axis x, y;
    std::vector<Curve> curves;
    std::vector<Region> regions;
    std::vector<Note> notes;
    std::optional<HeatMap> map;
    Legend legend = Legend::automatic;
    int row_span = 1, column_span = 1;
};

/// Each panel takes the next free cell of the grid, row by row.
struct Figure {
    Label title;
    int columns = 1;
    std::vector<Panel> panels;
    double width = 0, height = 0;  ///< In points of 1/72 inch. By default to suit the grid.
    double dpi = 200;              ///< Of a PNG.
};

}  // namespace lozenge::plot
