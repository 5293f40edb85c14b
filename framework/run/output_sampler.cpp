#include "run/output_sampler.hpp"

#include "analysis/fields.hpp"
#include "problem/point_batch.hpp"

namespace lozenge {

OutputSampler::OutputSampler(const Problem& problem, const OutputPoints& points, const ResultLayout& layout)
    : problem_(&problem), layout_(&layout), grid_(points, layout), pieces_(grid_.pieces(layout.grid->strip())) {
    if (layout.from_nodes || points.kind == OutputPoints::Kind::corners) return;
    for (const PointRange piece : pieces_) {
        const std::vector<double> x = grid_.positions(piece);
        positions_.insert(positions_.end(), x.begin(), x.end());
    }
}

void OutputSampler::sample(const Frame& frame) {
    if (grid_.kind() == OutputPoints::Kind::corners) {
        frame.integrator.sample_corners(frame.time, sampled_);
    } else if (!layout_->from_nodes) {
        frame.integrator.sample_points(frame.time, positions_, sampled_);
    }
}

void OutputSampler::emit(const Frame& frame, std::size_t field, const Ranks::Sink& sink) const {
    const FieldValues& values = layout_->from_nodes ? frame.nodes : sampled_;
    const FieldVariable& variable = layout_->fields[field];
    std::size_t offset = 0;
    for (const PointRange piece : pieces_) {
        if (variable.derived) {
            const PointBatch points(*problem_, field_pointers(values, offset), grid_.positions(piece), frame.time);
            std::vector<double> derived(piece.count);
            problem_->model->derived_field(variable.index, points.batch(), derived.data());
            sink(piece.first, derived);
        } else {
            sink(piece.first, std::span(values[variable.index]).subspan(offset, piece.count));
        }
        offset += piece.count;
    }
}

}  // namespace lozenge
