#include "schemes/diamond/local_system.hpp"

namespace lozenge {

void LocalSystem::couple(int row, int column, long double weight, const PreciseMatrix& block) {
    for (int f = 0; f < fields; ++f) {
        for (int g = 0; g < fields; ++g) A(f * points() + row, g * points() + column) += weight * block(f, g);
    }
}

PreciseMatrix LocalSystem::linearised(const Matrix& jacobian) const {
    PreciseMatrix result = A;
    for (int f = 0; f < fields; ++f) {
        for (int g = 0; g < fields; ++g) {
            for (int p = 0; p < points(); ++p) result(f * points() + p, g * points() + p) -= jacobian(f, g);
        }
    }
    return result;
}

double interpolate(const LocalSystem& system, const LocalSolution& solution, const Stencil& stencil, int field) {
    const bool carried = contains(system.carried_fields, field);
    const std::vector<double>& weights = carried ? stencil.carried : stencil.plain;
    const double* const stages = solution.stages + field * system.points() * solution.stride;
    double value = 0;
    for (int p = 0; p < system.points(); ++p) value += weights[p] * stages[p * solution.stride];
    if (!carried) return value;
    const double* input = solution.inputs;
    for (std::size_t node = 0; node < stencil.inputs.size(); ++node) {
        const double weight = stencil.inputs[node];
        const double* reader = system.readers[node].data() + field;  // Along the field's row, which is mostly zeros.
        for (int k = 0; k < system.input_width; ++k, input += solution.stride, reader += system.fields) {
            if (*reader != 0) value += weight * *reader * *input;
        }
    }
    return value;
}

}  // namespace lozenge
