#include "problem/section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace lozenge {
namespace {

std::vector<double> positions_on(const Line& line, std::size_t count, const double* along) {
    std::vector<double> all(line.dimensions * count);
    for (int a = 0; a < line.dimensions; ++a) std::fill_n(all.data() + a * count, count, line.through[a]);
    if (along != nullptr) std::copy_n(along, count, all.data() + line.axis * count);
    return all;
}

class ModelOnLine final : public Model {
public:
    ModelOnLine(std::shared_ptr<const Model> whole, const Line& line)
        : whole_(std::move(whole)), line_(line), structure_(whole_->structure()) {
        structure_.L = whole_->structure().L_along(line.axis);
        structure_.further_L.clear();
    }

    [[nodiscard]] const Structure& structure() const override { return structure_; }
    void potential(const Batch& batch, double* values) const override {
        whole_->potential(Lifted(line_, batch).batch, values);
    }
    void gradient(const Batch& batch, FieldSet wanted, double* const* gradient) const override {
        whole_->gradient(Lifted(line_, batch).batch, wanted, gradient);
    }
    void hessian(const Batch& batch, double* const* hessian) const override {
        whole_->hessian(Lifted(line_, batch).batch, hessian);
    }
    void derived_field(int index, const Batch& batch, double* values) const override {
        whole_->derived_field(index, Lifted(line_, batch).batch, values);
    }
    void invariant_density(int index, const Batch& batch, double* values) const override {
        whole_->invariant_density(index, Lifted(line_, batch).batch, values);
    }

private:
    /// The same points with all their coordinates.
    struct Lifted {
        Lifted(const Line& line, const Batch& on_line)
            : positions(positions_on(line, on_line.count, on_line.x)), batch(on_line) {
            batch.x = positions.data();
            for (int a = 1; a < line.dimensions; ++a) batch.further[a - 1] = positions.data() + a * batch.count;
        }

        std::vector<double> positions;
        Batch batch;
    };

    std::shared_ptr<const Model> whole_;
    Line line_;
    Structure structure_;
};

void restrict_to(const Line& line, SpaceTimeFunction& function) {
    if (!function.evaluate) return;
    function.evaluate = [line, whole = std::move(function.evaluate)](std::size_t count, const double* x,
                                                                     const double* t, double* values) {
        whole(count, positions_on(line, count, x).data(), t, values);
    };
}

}  // namespace

std::vector<double> positions_on(const Line& line, std::span<const double> along) {
    return positions_on(line, along.size(), along.data());
}

std::array<double, max_axes> position_at(int dimensions, std::span<const double> positions, std::size_t point) {
    const std::size_t count = positions.size() / dimensions;
    std::array<double, max_axes> position{};
    for (int axis = 0; axis < dimensions; ++axis) position[axis] = positions[axis * count + point];
    return position;
}

std::string place_text(int dimensions, const std::array<double, max_axes>& position, int digits) {
    std::string text;
    for (int axis = 0; axis < dimensions; ++axis) {
        text += fmt::format("{}{} = ", axis == 0 ? "" : ", ", axis_names[axis]);
        text += digits > 0 ? fmt::format("{:.{}g}", position[axis], digits) : fmt::format("{}", position[axis]);
    }
    return text;
}

std::string place_among(int dimensions, std::span<const double> positions, std::size_t point, int digits) {
    return place_text(dimensions, position_at(dimensions, positions, point), digits);
}

std::string place_on(const Line& line, double along, int digits) {
    std::array<double, max_axes> position = line.through;
    position[line.axis] = along;
    return place_text(line.dimensions, position, digits);
}

Problem section_along(const Problem& problem, int axis) {
    return section_on(problem, {problem.dimensions(), axis, problem.focus});
}

Problem section_on(const Problem& problem, const Line& line) {
    if (problem.dimensions() == 1) return problem;
    const int axis = line.axis;
    Problem section = problem;
    section.model = std::make_shared<ModelOnLine>(problem.model, line);
    section.mesh = problem.mesh_along(axis);
    section.boundary = problem.boundary_along(axis);
    section.further_axes.clear();
    section.line = line;
    section.focus = {problem.focus[axis]};
    for (OptionalFunctions* const functions :
         {&section.damping, &section.varying_parameters, &section.initial, &section.exact, &section.exact_derived}) {
        for (std::optional<SpaceTimeFunction>& function : *functions) {
            if (function) restrict_to(line, *function);
        }
    }
    for (std::vector<WallCondition>* const wall : {&section.boundary.left, &section.boundary.right}) {
        for (WallCondition& condition : *wall) {
            restrict_to(line, condition.value);
            restrict_to(line, condition.rate);
        }
    }
    return section;
}

}  // namespace lozenge
