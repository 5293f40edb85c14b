#include "output/drawing/canvas.hpp"

#include <cairo-pdf.h>
#include <cairo-svg.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <numbers>

#include "base/error.hpp"

namespace lozenge::plot {
namespace {

cairo_status_t append_bytes(void* bytes, const unsigned char* data, unsigned length) noexcept {
    static_cast<std::string*>(bytes)->append(data, data + length);
    return CAIRO_STATUS_SUCCESS;
}

void require_success(cairo_status_t status) {
    if (status != CAIRO_STATUS_SUCCESS) fail("The picture cannot be drawn: {}.", cairo_status_to_string(status));
}

int whole_pixels(double length) { return std::max(1, static_cast<int>(std::lround(length))); }

cairo_surface_t* create_surface(Format format, double width, double height, double scale, std::string& bytes) {
    if (format == Format::svg) {
        cairo_surface_t* const surface = cairo_svg_surface_create_for_stream(append_bytes, &bytes, width, height);
        // From 1.17.6 on, Cairo's default is to name no unit, which viewers take for pixels.
        cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
        return surface;
    }
    if (format == Format::pdf) return cairo_pdf_surface_create_for_stream(append_bytes, &bytes, width, height);
    return cairo_image_surface_create(CAIRO_FORMAT_RGB24, whole_pixels(width * scale), whole_pixels(height * scale));
}

/// Without hinting, text takes the same room in every format.
void turn_hinting_off(PangoContext* context) {
    cairo_font_options_t* const options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, FALSE);
}

void require_a_font(PangoContext* context) {
    PangoFont* const font = pango_context_load_font(context, pango_context_get_font_description(context));
    if (font == nullptr) refuse("No font is installed. On Debian and Ubuntu, install fonts-liberation.");
    g_object_unref(font);
}

std::uint32_t packed(Colour colour) {
    const auto byte = [](double part) { return static_cast<std::uint32_t>(std::lround(255 * part)); };
    return 0xff000000 | byte(colour.red) << 16 | byte(colour.green) << 8 | byte(colour.blue);
}

}  // namespace

Canvas::Canvas(Format format, double width, double height, double dpi, std::string& bytes)
    : format_(format),
      pixels_per_point_(dpi / 72),
      bytes_(bytes),
      surface_(create_surface(format, width, height, pixels_per_point_, bytes)),
      cairo_(cairo_create(surface_.get())) {
    cairo_t* const cairo = cairo_.get();
    require_success(cairo_status(cairo));
    if (format == Format::png) cairo_scale(cairo, pixels_per_point_, pixels_per_point_);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    fill(Box{0, 0, width, height}.grown(1), {1, 1, 1});

    const Owned<PangoContext> context(pango_font_map_create_context(pango_cairo_font_map_get_default()));
    turn_hinting_off(context.get());
    pango_context_set_base_dir(context.get(), PANGO_DIRECTION_LTR);
    require_a_font(context.get());
    layout_.reset(pango_layout_new(context.get()));
    pango_layout_set_auto_dir(layout_.get(), FALSE);
    pango_layout_set_single_paragraph_mode(layout_.get(), TRUE);
    pango_layout_set_ellipsize(layout_.get(), PANGO_ELLIPSIZE_MIDDLE);
}

void Canvas::finish() {
    require_success(cairo_status(cairo_.get()));
    if (format_ == Format::png)
        require_success(cairo_surface_write_to_png_stream(surface_.get(), append_bytes, &bytes_));
    cairo_surface_finish(surface_.get());
    require_success(cairo_surface_status(surface_.get()));
}

double Canvas::snap(double position) const { return std::round(position * pixels_per_point_) / pixels_per_point_; }

void Canvas::set_text(const std::string& markup, double size, double room) const {
    PangoFontDescription* const font = pango_font_description_from_string("Liberation Sans, DejaVu Sans, sans-serif");
    pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
    pango_layout_set_font_description(layout_.get(), font);
    pango_font_description_free(font);
    char* const valid = g_utf8_make_valid(markup.c_str(), -1);
    pango_layout_set_markup(layout_.get(), valid, -1);
    g_free(valid);
    pango_layout_set_width(layout_.get(), pango_units_from_double(room));
}

double Canvas::width_of(const std::string& markup, double size) const {
    set_text(markup, size, Text().room);
    int width = 0;
    pango_layout_get_size(layout_.get(), &width, nullptr);
    return pango_units_to_double(width);
}

void Canvas::write(const Text& text, Point at) {
    if (text.markup.empty()) return;
    set_text(text.markup, text.size, text.room);
    int width = 0;
    pango_layout_get_size(layout_.get(), &width, nullptr);
    cairo_t* const cairo = cairo_.get();
    cairo_save(cairo);
    cairo_translate(cairo, at.x, at.y);
    if (text.upwards) cairo_rotate(cairo, -std::numbers::pi / 2);
    // Text is aligned by the height of its digits, so that scripts do not shift the baseline.
    cairo_move_to(cairo, -text.align_x * pango_units_to_double(width), text.align_y * 0.7 * text.size);
    cairo_set_source_rgb(cairo, text.colour.red, text.colour.green, text.colour.blue);
    pango_cairo_show_layout_line(cairo, pango_layout_get_line_readonly(layout_.get(), 0));
    cairo_restore(cairo);
}

void Canvas::trace(const std::vector<Point>& path) {
    cairo_new_path(cairo_.get());
    for (const Point& point : path) cairo_line_to(cairo_.get(), point.x, point.y);
}

void Canvas::stroke(const std::vector<Point>& path, const Pen& pen) {
    if (pen.line == Line::none) return;
    cairo_t* const cairo = cairo_.get();
    const double unit = std::max(pen.width, 0.8);
    const double dashes[] = {(pen.line == Line::dashed ? 4 : 1) * unit, 1.8 * unit};
    cairo_set_dash(cairo, dashes, pen.line == Line::solid ? 0 : 2, 0);
    cairo_set_line_width(cairo, pen.width);
    cairo_set_source_rgb(cairo, pen.colour.red, pen.colour.green, pen.colour.blue);
    trace(path);
    cairo_stroke(cairo);
}

void Canvas::rule(Point from, Point to) {
    const bool sharp = format_ == Format::png;
    const double width = sharp ? whole_pixels(0.5 * pixels_per_point_) / pixels_per_point_ : 0.5;
    Box box = Box{std::min(from.x, to.x), std::min(from.y, to.y), std::max(from.x, to.x), std::max(from.y, to.y)}.grown(
        width / 2);
    const auto align = [&](double edge) { return snap(edge + 1e-6); };
    if (sharp) box = {align(box.left), align(box.top), align(box.right), align(box.bottom)};
    fill(box, black);
}

void Canvas::fill(const std::vector<Point>& polygon, Colour colour, double opacity) {
    cairo_set_source_rgba(cairo_.get(), colour.red, colour.green, colour.blue, opacity);
    trace(polygon);
    cairo_fill(cairo_.get());
}

void Canvas::fill(const Box& box, Colour colour, double opacity) {
    fill({box.at(0, 0), box.at(1, 0), box.at(1, 1), box.at(0, 1)}, colour, opacity);
}

void Canvas::mark(Marker marker, Point at, Colour colour) {
    const auto polygon = [&](int corners, double radius, double turn) {
        std::vector<Point> points;
        for (int k = 0; k < corners; ++k) {
            const double angle = 2 * std::numbers::pi * (k + turn) / corners;
            points.push_back({at.x + radius * std::sin(angle), at.y - radius * std::cos(angle)});
        }
        return points;
    };
    if (marker == Marker::circle || marker == Marker::dot) {
        cairo_new_path(cairo_.get());
        cairo_arc(cairo_.get(), at.x, at.y, marker == Marker::dot ? 0.9 : 2.1, 0, 2 * std::numbers::pi);
        cairo_set_source_rgb(cairo_.get(), colour.red, colour.green, colour.blue);
        cairo_fill(cairo_.get());
    } else if (marker == Marker::cross) {
        const std::vector<Point> ends = polygon(4, 2.8, 0.5);
        stroke({ends[0], ends[2]}, {colour, 0.9});
        stroke({ends[1], ends[3]}, {colour, 0.9});
    } else if (marker != Marker::none) {
        fill(marker == Marker::triangle ? polygon(3, 3, 0) : polygon(4, 2.7, marker == Marker::square ? 0.5 : 0),
             colour);
    }
}

void Canvas::paint(const Box& box, const std::function<Colour(const Box&)>& colour_of) {
    const int columns = whole_pixels(box.width() * pixels_per_point_);
    const int rows = whole_pixels(box.height() * pixels_per_point_);
    const Owned<cairo_surface_t> image(cairo_image_surface_create(CAIRO_FORMAT_RGB24, columns, rows));
    require_success(cairo_surface_status(image.get()));
    const Point size{box.width() / columns, box.height() / rows};
    for (int row = 0; row < rows; ++row) {
        unsigned char* const line = cairo_image_surface_get_data(image.get()) +
                                    std::ptrdiff_t{row} * cairo_image_surface_get_stride(image.get());
        for (int column = 0; column < columns; ++column) {
            const Point corner{box.left + column * size.x, box.top + row * size.y};
            const std::uint32_t pixel = packed(colour_of({corner.x, corner.y, corner.x + size.x, corner.y + size.y}));
            std::memcpy(line + column * sizeof pixel, &pixel, sizeof pixel);
        }
    }
    cairo_surface_mark_dirty(image.get());
    cairo_t* const cairo = cairo_.get();
    cairo_save(cairo);
    cairo_translate(cairo, box.left, box.top);
    cairo_scale(cairo, size.x, size.y);
    cairo_set_source_surface(cairo, image.get(), 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_NEAREST);
    cairo_paint(cairo);
    cairo_restore(cairo);
}

void Canvas::within(const Box& box, const std::function<void()>& draw) {
    cairo_save(cairo_.get());
    cairo_new_path(cairo_.get());
    cairo_rectangle(cairo_.get(), box.left, box.top, box.width(), box.height());
    cairo_clip(cairo_.get());
    draw();
    cairo_restore(cairo_.get());
}

}  // namespace lozenge::plot
