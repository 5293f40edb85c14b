#include "output/result_variables.hpp"

#include <limits>

namespace lozenge {

int define_result_variable(NetcdfFile& file, const ResultVariable& variable, const std::vector<int>& dimensions,
                           bool is_coordinate) {
    const int id = file.define_variable(variable.name, dimensions);
    file.set_text(id, "long_name", variable.meaning);
    if (!is_coordinate) file.set_reals(id, "_FillValue", {std::numeric_limits<double>::quiet_NaN()});
    return id;
}

ResultVariables::ResultVariables(NetcdfFile& file, const ResultLayout& layout, std::size_t frames,
                                 std::vector<int> leading) {
    if (!layout.complex_fields.empty()) file.set_text(NetcdfFile::global, "complex_fields", layout.complex_fields);
    const int times = file.define_dimension("time", frames);
    std::vector<int> space;  // From x on.
    for (std::size_t axis = 0; axis < layout.shape.size(); ++axis)
        space.push_back(file.define_dimension(layout.is_scattered ? "point" : axis_names[axis], layout.shape[axis]));
    time = define_result_variable(file, {"time", "t"}, {times}, true);
    for (int axis = 0; axis < layout.dimensions(); ++axis) {
        const char* const name = axis_names[axis];
        coordinates.push_back(
            define_result_variable(file, {name, name}, {space[layout.is_scattered ? 0 : axis]}, true));
    }
    if (layout.has_every_node()) {
        weight = define_result_variable(file, {"weight", "quadrature weight"},
                                        layout.dimensions() == 1 ? space : std::vector<int>());
    }
    leading.push_back(times);
    std::vector<int> of_field = leading;
    of_field.insert(of_field.end(), space.rbegin(), space.rend());
    for (const FieldVariable& field : layout.fields) {
        fields.push_back(define_result_variable(file, field, of_field));
        // By the CF conventions, this tells a reader where the points lie.
        if (layout.is_scattered)
            file.set_text(fields.back(), "coordinates", layout.dimensions() == 2 ? "x y" : "x y z");
    }
    for (const ResultVariable& each : layout.quantities) {
        quantities.push_back(define_result_variable(file, each, leading));
    }
}

void ResultVariables::write_grid(NetcdfFile& file, const ResultLayout& layout, const ResultGrid& grid) const {
    for (int axis = 0; axis < layout.dimensions(); ++axis) {
        for (const PointRange piece : grid.pieces_along(axis))
            file.write_fixed(coordinates[axis], piece.first, grid.coordinates(axis, piece));
    }
    if (!layout.has_every_node()) return;
    // In several dimensions all the points have the same weight.
    for (const PointRange piece : layout.dimensions() == 1 ? grid.pieces_along(0) : std::vector<PointRange>{{0, 1}})
        file.write_fixed(weight, piece.first, layout.grid->weights(piece));
}

}  // namespace lozenge
