#pragma once

#include <cstddef>
#include <vector>

#include "output/result_grid.hpp"
#include "run/time_loop.hpp"

namespace lozenge {

/// The values that one output holds of a frame, as far as they lie in this process's strip.
class OutputSampler {
public:
    /// `problem` and `layout` must outlive this object.
    OutputSampler(const Problem& problem, const OutputPoints& points, const ResultLayout& layout);

    void sample(const Frame& frame);
    /// Gives one of the layout's fields, from the frame that was last sampled, to `sink` in pieces.
    void emit(const Frame& frame, std::size_t field, const Ranks::Sink& sink) const;

private:
    /// Every field at a piece of the points, where those are only some of the nodes.
    [[nodiscard]] FieldValues picked_from(const FieldValues& nodes, PointRange piece) const;

    const Problem* problem_;
    const ResultLayout* layout_;
    ResultGrid grid_;
    std::vector<PointRange> pieces_;
    std::vector<double> positions_;  ///< Unless they are the nodes or the corners.
    FieldValues sampled_;
};

}  // namespace lozenge
