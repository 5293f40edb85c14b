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
    const int times = file.define_dimension("time", frames);
    const int space = file.define_dimension("x", layout.points);
    time = define_result_variable(file, {"time", "t"}, {times}, true);
    x = define_result_variable(file, {"x", "x"}, {space}, true);
    if (layout.on_nodes) weight = define_result_variable(file, {"weight", "quadrature weight"}, {space});
    leading.insert(leading.end(), {times, space});
    for (const FieldVariable& field : layout.fields) fields.push_back(define_result_variable(file, field, leading));
    leading.pop_back();
    for (const ResultVariable& each : layout.quantities) {
        quantities.push_back(define_result_variable(file, each, leading));
    }
}

void ResultVariables::write_grid(NetcdfFile& file, const ResultGrid& grid) const {
    for (const PointRange piece : grid.pieces()) {
        file.write_fixed(x, piece.first, grid.positions(piece));
        if (grid.kind() == OutputPoints::Kind::nodes) file.write_fixed(weight, piece.first, grid.weights(piece));
    }
}

}  // namespace lozenge
