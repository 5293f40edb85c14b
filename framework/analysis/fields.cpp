#include "analysis/fields.hpp"

namespace lozenge {

std::vector<double> values_at(const SpaceTimeFunction& function, std::span<const double> x, double t) {
    const std::vector<double> times(x.size(), t);
    std::vector<double> values(x.size());
    function.evaluate(x.size(), x.data(), times.data(), values.data());
    return values;
}

std::vector<const double*> field_pointers(const FieldValues& values, std::size_t offset) {
    std::vector<const double*> pointers;
    pointers.reserve(values.size());
    for (const std::vector<double>& field : values) pointers.push_back(field.data() + offset);
    return pointers;
}

bool column_is_zero(const std::vector<double>& matrix, int size, int field) {
    for (int row = 0; row < size; ++row) {
        if (matrix[row * size + field] != 0) return false;
    }
    return true;
}

bool is_fixed_by_pde(const Structure& structure, int field) {
    return column_is_zero(structure.K, structure.size(), field);
}

}  // namespace lozenge
