// Lays the panels out on a grid whose frames are of equal size and line up.
#include "output/drawing/draw.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "output/drawing/panel.hpp"

namespace lozenge::plot {
namespace {

constexpr double page_border = 6;
constexpr double title_height = 18;

/// The first and last row or column of a panel.
struct Span {
    int first = 0, last = 0;
};

struct Slot {
    Span rows, columns;
};

std::vector<Slot> assign_slots(const Figure& figure, int columns) {
    std::vector<Slot> slots;
    std::set<int> taken;
    int cell = 0;
    for (const Panel& panel : figure.panels) {
        const int across = std::clamp(panel.column_span, 1, columns);
        const int down = std::max(panel.row_span, 1);
        const auto is_free = [&] { return taken.lower_bound(cell) == taken.lower_bound(cell + across); };
        while (cell % columns + across > columns || !is_free()) ++cell;
        for (int k = 0; k < across * down; ++k) taken.insert(cell + k / across * columns + k % across);
        slots.push_back({{cell / columns, cell / columns + down - 1}, {cell % columns, cell % columns + across - 1}});
    }
    return slots;
}

/// The rows or the columns of the grid, each with the margins that its panels need.
class Tracks {
public:
    Tracks(int count, double start, double end, double gap)
        : start_(start), end_(end), gap_(gap), before_(count), after_(count) {}

    void make_room(Span span, double before, double after) {
        before_[span.first] = std::max(before_[span.first], before);
        after_[span.last] = std::max(after_[span.last], after);
    }
    [[nodiscard]] double margin_before(Span span) const { return before_[span.first]; }
    [[nodiscard]] double start_of(Span span) const {
        return start_ + margins_up_to(span.first) + span.first * frame_size() + before_[span.first];
    }
    [[nodiscard]] double end_of(Span span) const { return start_of({span.last, span.last}) + frame_size(); }

private:
    [[nodiscard]] double margins_up_to(int track) const {
        double sum = 0;
        for (int k = 0; k < track; ++k) sum += before_[k] + after_[k] + gap_;
        return sum;
    }
    [[nodiscard]] double frame_size() const {
        const int count = static_cast<int>(before_.size());
        return std::max(20.0, (end_ - start_ - margins_up_to(count) + gap_) / count);
    }

    double start_, end_, gap_;
    std::vector<double> before_, after_;
};

}  // namespace

void lozenge_draw(const Figure& figure, Format format, std::string& bytes) {
    const int column_count = std::max(figure.columns, 1);
    const std::vector<Slot> slots = assign_slots(figure, column_count);
    int row_count = 1;
    for (const Slot& slot : slots) row_count = std::max(row_count, slot.rows.last + 1);
    const double top = page_border + (figure.title.empty() ? 0 : title_height);
    const double width = figure.width > 0 ? figure.width : std::max(column_count == 1 ? 360 : 504, 168 * column_count);
    const double height = figure.height > 0 ? figure.height : top + row_count * (0.66 * width / column_count + 28);

    Canvas canvas(format, width, height, figure.dpi, bytes);
    std::vector<PanelDrawing> panels;
    panels.reserve(slots.size());
    for (const Panel& panel : figure.panels) panels.emplace_back(canvas, panel);
    const Tracks bare_columns(column_count, page_border, width - page_border, 10);
    const Tracks bare_rows(row_count, top, height - page_border, 4);
    Tracks columns = bare_columns;
    Tracks rows = bare_rows;
    const auto frame_of = [&](const Slot& slot) {
        return Box{canvas.snap(columns.start_of(slot.columns)), canvas.snap(rows.start_of(slot.rows)),
                   canvas.snap(columns.end_of(slot.columns)), canvas.snap(rows.end_of(slot.rows))};
    };
    // Ticks and legends depend on the size of a frame, which depends on the room that they take.
    for (int pass = 0; pass < 3; ++pass) {
        Tracks next_columns = bare_columns;
        Tracks next_rows = bare_rows;
        for (std::size_t i = 0; i < panels.size(); ++i) {
            const Box margins = panels[i].arrange(frame_of(slots[i]));
            next_columns.make_room(slots[i].columns, margins.left, margins.right);
            next_rows.make_room(slots[i].rows, margins.top, margins.bottom);
        }
        columns = std::move(next_columns);
        rows = std::move(next_rows);
    }

    canvas.write({figure.title.markup(), 10, 0.5, 1, false, width - 2 * page_border}, {width / 2, page_border + 2});
    for (std::size_t i = 0; i < panels.size(); ++i) {
        panels[i].draw(frame_of(slots[i]), columns.margin_before(slots[i].columns));
    }
    canvas.finish();
}

}  // namespace lozenge::plot
