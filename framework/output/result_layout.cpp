#include "output/result_layout.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "output/netcdf_file.hpp"

namespace lozenge {
namespace {

/// All but the variables.
ResultLayout layout_of_points(const Problem& problem, std::shared_ptr<const Grid> grid, const OutputPoints& points) {
    using Kind = OutputPoints::Kind;
    ResultLayout layout{.points = 1, .is_scattered = points.kind == Kind::scattered, .grid = std::move(grid)};
    const std::vector<std::int64_t> nodes = layout.grid->shape();
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        const OutputPoints& along = points.along(axis);
        layout.meshes.push_back(problem.mesh_along(axis));
        layout.shape.push_back(along.count_among(along.kind == Kind::corners ? layout.grid->slabs() : nodes[axis]));
        layout.on_nodes = layout.on_nodes && along.kind == Kind::nodes;
    }
    if (layout.is_scattered) layout.shape.assign(1, points.count);
    for (const std::size_t count : layout.shape) layout.points *= static_cast<std::int64_t>(count);
    return layout;
}

FieldVariable field_variable(const Structure& structure, const std::string& name) {
    const bool derived = std::find(structure.fields.begin(), structure.fields.end(), name) == structure.fields.end();
    const std::vector<std::string>& names = derived ? structure.derived_fields : structure.fields;
    return {{name, name}, static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin()), derived};
}

std::string complex_fields_among(const std::vector<FieldVariable>& fields, const Structure& structure) {
    std::string text;
    for (const ComplexField& field : structure.notation.complex_fields) {
        const auto real = std::ranges::find(fields, field.real, &FieldVariable::meaning);
        const auto imaginary = std::ranges::find(fields, field.imaginary, &FieldVariable::meaning);
        if (real == fields.end() || imaginary == fields.end()) continue;
        text += fmt::format("{}{}:{},{}", text.empty() ? "" : " ", field.name, real->name, imaginary->name);
    }
    return text;
}

void require_short_name(const ResultVariable& variable, const OutputSettings& output) {
    if (variable.name.size() <= NetcdfFile::longest_name) return;
    refuse("{}: the name \"{:.40}...\" has {} bytes, and NetCDF allows {}. Choose a shorter one in the model.",
           output.key, variable.name, variable.name.size(), NetcdfFile::longest_name);
}

}  // namespace

double ResultLayout::bytes(std::int64_t frames) const {
    const auto row = static_cast<double>(points);
    const double frame = row * static_cast<double>(fields.size()) + static_cast<double>(quantities.size() + 1);
    double coordinates = 0;
    for (const std::size_t count : shape) coordinates += static_cast<double>(count) * (is_scattered ? dimensions() : 1);
    const double weights = !has_every_node() ? 0 : dimensions() == 1 ? row : 1;
    return sizeof(double) * (coordinates + weights + frame * static_cast<double>(frames));
}

ResultLayout result_layout(const Problem& problem, std::shared_ptr<const Grid> grid, const OutputSettings& output,
                           const std::vector<Quantity>& quantities) {
    const Structure& structure = problem.model->structure();
    ResultLayout layout = layout_of_points(problem, std::move(grid), output.points);

    std::set<std::string> taken(axis_names.begin(), axis_names.begin() + problem.dimensions());
    if (layout.is_scattered) taken.insert("point");
    for (const Quantity& quantity : quantities) {
        if (quantity.kind == Quantity::Kind::momentum) taken.insert(quantity.name);
        if (quantity.kind == Quantity::Kind::error) taken.insert("error_" + quantity.name);
    }
    std::set<std::string> models_own(structure.fields.begin(), structure.fields.end());
    models_own.insert(structure.derived_fields.begin(), structure.derived_fields.end());
    models_own.insert(structure.invariants.begin(), structure.invariants.end());
    models_own.insert(structure.integrals.begin(), structure.integrals.end());
    const auto free_name = [&](const std::string& wanted) {
        std::string name = wanted;
        while (taken.contains(name) || (name != wanted && models_own.contains(name))) name.insert(0, "model_");
        taken.insert(name);
        if (name == wanted) return name;
        layout.warnings.push_back(fmt::format("{}: the model's \"{}\" is written as \"{}\", since that name is taken.",
                                              output.key, wanted, name));
        return name;
    };

    for (const std::string& name : output.fields) {
        layout.fields.push_back(field_variable(structure, name));
        layout.fields.back().name = free_name(name);
    }
    layout.complex_fields = complex_fields_among(layout.fields, structure);
    for (const Quantity& quantity : quantities) {
        if (quantity.kind == Quantity::Kind::error) {
            layout.quantities.push_back({"error_" + quantity.name, "L2 error in " + quantity.name});
        } else if (quantity.kind == Quantity::Kind::momentum) {
            layout.quantities.push_back({quantity.name, quantity.name});
        } else {
            layout.quantities.push_back({free_name(quantity.name), quantity.name});
        }
    }
    for (const FieldVariable& field : layout.fields) require_short_name(field, output);
    for (const ResultVariable& quantity : layout.quantities) require_short_name(quantity, output);
    return layout;
}

}  // namespace lozenge
