// Points at which a model is put to the test, and its results there.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "plugins/host/model.hpp"

namespace lozenge {

/// Arrays of equal length.
using Columns = std::vector<std::vector<double>>;

/// What outputs are filled with before a call: a NaN that no arithmetic makes.
inline constexpr std::uint64_t unwritten_bits = 0x7ff8'dead'beef'0001;
inline bool is_unwritten(double value) { return std::bit_cast<std::uint64_t>(value) == unwritten_bits; }

/// A model's inputs at one point: the fields, x, t, any y and z, and then each parameter. One that does not vary is
/// NaN.
using Inputs = std::vector<double>;
using Points = std::vector<Inputs>;

// Places in `Inputs`. Field f is at f.
inline std::size_t x_input(const Structure& structure) { return structure.fields.size(); }
inline std::size_t t_input(const Structure& structure) { return x_input(structure) + 1; }
inline std::size_t axis_input(const Structure& structure, int axis) {
    return axis == 0 ? x_input(structure) : t_input(structure) + axis;
}
inline std::size_t parameter_input(const Structure& structure, std::size_t p) {
    return t_input(structure) + structure.dimensions() + p;
}
inline std::size_t input_count(const Structure& structure) {
    return parameter_input(structure, structure.touched_by_parameter.size());
}

/// One of a model's functions.
struct ModelOutput {
    enum class Kind { potential, gradient, hessian, derived_field, invariant };
    Kind kind = Kind::potential;
    int index = 0;                 ///< Of a derived field or an invariant.
    FieldSet wanted = all_fields;  ///< Of the gradient.

    [[nodiscard]] std::size_t size(const Structure& structure) const;
    /// "dS/du", for example.
    [[nodiscard]] std::string entry_name(const Structure& structure, std::size_t entry) const;
};

inline constexpr ModelOutput potential_quantity{ModelOutput::Kind::potential};
inline constexpr ModelOutput gradient_quantity{ModelOutput::Kind::gradient};
inline constexpr ModelOutput hessian_quantity{ModelOutput::Kind::hessian};
[[nodiscard]] std::vector<ModelOutput> outputs_of(const Structure& structure);

[[nodiscard]] Inputs inputs_at(const Structure& structure, const Batch& batch, std::size_t point);
/// "u = 0.5, v = 0, w = -1", with the coordinates and t where they matter.
[[nodiscard]] std::string describe_point(const Structure& structure, const Inputs& point);

/// Each entry of `quantity` at each point, from one call. Fails if the model does, or if it writes outside its outputs.
/// The arrays that the model sees begin `shift` doubles past an aligned address.
[[nodiscard]] Columns evaluate(const Model& model, const ModelOutput& quantity, const Points& points,
                               std::size_t shift = 0);

/// As `evaluate`, for points that were made up: where the model objects to one, its results are NaN.
[[nodiscard]] Columns probe(const Model& model, const ModelOutput& quantity, const Points& points);

}  // namespace lozenge
