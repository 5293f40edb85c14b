#include "output/result_layout.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "output/netcdf_file.hpp"

namespace lozenge {
namespace {

std::int64_t point_count(const Grid& grid, const OutputSettings& output) {
    if (output.points.kind == OutputPoints::Kind::corners) return grid.slabs();
    if (output.points.kind == OutputPoints::Kind::nodes) return grid.points();
    return output.points.kind == OutputPoints::Kind::listed ? std::ssize(output.points.positions) : output.points.count;
}

FieldVariable field_variable(const Structure& structure, const std::string& name) {
    const bool derived = std::find(structure.fields.begin(), structure.fields.end(), name) == structure.fields.end();
    const std::vector<std::string>& names = derived ? structure.derived_fields : structure.fields;
    return {{name, name}, static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin()), derived};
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
    return sizeof(double) * (row * (on_nodes ? 2 : 1) + frame * static_cast<double>(frames));
}

ResultLayout result_layout(const Problem& problem, std::shared_ptr<const Grid> grid, const OutputSettings& output,
                           const std::vector<Quantity>& quantities) {
    const Structure& structure = problem.model->structure();
    ResultLayout layout{point_count(*grid, output), output.points.kind == OutputPoints::Kind::nodes, std::move(grid)};

    std::set<std::string> taken;
    for (const Quantity& quantity : quantities) {
        if (quantity.kind == Quantity::Kind::error) taken.insert("error_" + quantity.name);
    }
    std::set<std::string> models_own(structure.fields.begin(), structure.fields.end());
    models_own.insert(structure.derived_fields.begin(), structure.derived_fields.end());
    models_own.insert(structure.invariants.begin(), structure.invariants.end());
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
    for (const Quantity& quantity : quantities) {
        if (quantity.kind == Quantity::Kind::error) {
            layout.quantities.push_back({"error_" + quantity.name, "L2 error in " + quantity.name});
        } else {
            layout.quantities.push_back({free_name(quantity.name), quantity.name});
        }
    }
    for (const FieldVariable& field : layout.fields) require_short_name(field, output);
    for (const ResultVariable& quantity : layout.quantities) require_short_name(quantity, output);
    return layout;
}

}  // namespace lozenge
