// What one output of a job holds: its points, its variables and their names in the file.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "analysis/meter.hpp"
#include "job/job.hpp"

namespace lozenge {

struct ResultVariable {
    std::string name;     ///< In the file.
    std::string meaning;  ///< Its long_name.
};

struct FieldVariable : ResultVariable {
    int index = 0;  ///< Among the fields, or the derived fields.
    bool derived = false;
};

struct ResultLayout {
    std::int64_t points = 0;
    /// Their number on each axis, from x on, or else that of the scattered points alone.
    std::vector<std::size_t> shape;
    std::vector<Mesh> meshes;  ///< Of the problem's axes.
    bool is_scattered = false;
    bool on_nodes = true;              ///< Whether they are nodes: all of them, or those of a stride.
    std::shared_ptr<const Grid> grid;  ///< Whose nodes or corners those are.
    bool from_nodes = true;            ///< Whether they are the scheme's own nodes, which need no interpolation.
    std::vector<FieldVariable> fields;
    std::vector<ResultVariable> quantities;  ///< In the order of `Meter::quantities`.
    std::string complex_fields;              ///< Those with both parts among `fields`: "psi:psi_re,psi_im psi1:p1,q1".
    std::vector<std::string> warnings;       ///< One for each name that had to change.

    [[nodiscard]] int dimensions() const { return static_cast<int>(meshes.size()); }
    /// If so, the file has their weights.
    [[nodiscard]] bool has_every_node() const { return on_nodes && points == grid->points(); }
    /// `shape` in the order of the file's dimensions, of which the last varies fastest.
    [[nodiscard]] std::vector<std::size_t> shape_in_file() const { return {shape.rbegin(), shape.rend()}; }
    /// The size of the file, without its header. A scan has the frames of all its points.
    [[nodiscard]] double bytes(std::int64_t frames) const;
};

/// A model's name that an error or a further axis needs, such as `error_u` or `y`, gets the prefix "model_". The loader
/// refuses other clashes.
[[nodiscard]] ResultLayout result_layout(const Problem& problem, std::shared_ptr<const Grid> grid,
                                         const OutputSettings& output, const std::vector<Quantity>& quantities);

}  // namespace lozenge
