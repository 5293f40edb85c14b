// Between the values at the points and the modes, on one to three axes.
//
// The work arrays rest half-way: transformed along every axis but the last, as array[slab][column]. `in_space` takes a
// slab from there to the points, does some work, and brings it back. `in_modes` does the same with a panel of columns,
// along the last axis. So a round trip passes through memory just twice. Processes hold slabs in space and columns
// among the modes, and trade them within `in_modes`. In one dimension the columns are the modes themselves.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "base/instruction_set.hpp"
#include "numerics/parallel.hpp"
#include "schemes/fourier/line_transform.hpp"
#include "schemes/fourier/sharing.hpp"

namespace lozenge::fourier {

/// A work array, and the symmetry of what it holds.
struct Part {
    int array = 0;
    Parity parity = 0;
};

/// The arrays that some work reads, and those that it writes.
struct Pass {
    std::vector<Part> from;
    std::vector<Part> to;
};

/// Rows along x, counted from the first that this process holds, with an array of their values for each part.
struct Rows {
    std::int64_t first = 0;
    std::int64_t count = 0;
    std::int64_t first_point = 0;
    std::int64_t points = 0;
    double* const* from = nullptr;  ///< The work may spoil them.
    double* const* to = nullptr;
    int thread = 0;
};

/// Modes, counted from the first that this process holds. Parts that are the same work array have the same place.
struct Panel {
    std::int64_t index = 0;
    std::int64_t first = 0;
    std::int64_t count = 0;
    Complex* const* from = nullptr;
    Complex* const* to = nullptr;
    int thread = 0;
};

using WaveVector = std::array<double, max_axes>;

/// The rows that are worked on together. In two dimensions, a process holds whole blocks of so many.
[[nodiscard]] std::int64_t rows_per_block(const std::vector<AxisWaves>& axes);
/// The complex numbers in one array of all the modes.
[[nodiscard]] double count_of_modes(const std::vector<AxisWaves>& axes);

class Transform {
public:
    Transform(Basis basis, std::shared_ptr<Neighbours> neighbours, int threads, InstructionSet instructions);

    [[nodiscard]] const Basis& basis() const { return basis_; }
    [[nodiscard]] const Sharing& sharing() const { return sharing_; }
    [[nodiscard]] const Kernel& kernel() const { return *kernel_; }
    [[nodiscard]] int threads() const { return team_.threads(); }
    void in_parallel(std::int64_t count, const Task& task) { team_.run(count, task); }

    // What this process holds.
    [[nodiscard]] std::int64_t rows() const { return own_slabs_.count * rows_per_slab_; }
    [[nodiscard]] std::int64_t points() const { return rows() * basis_.axes[0].points; }
    [[nodiscard]] std::int64_t first_point() const { return own_slabs_.first * rows_per_slab_ * basis_.axes[0].points; }
    [[nodiscard]] std::int64_t most_points_in_rows() const { return block_rows_ * basis_.axes[0].points; }
    [[nodiscard]] std::int64_t panels() const { return own_columns_.count / panel_width_; }
    [[nodiscard]] std::int64_t modes_per_panel() const { return panel_width_ * slabs_; }
    [[nodiscard]] std::int64_t modes() const { return own_columns_.count * slabs_; }
    [[nodiscard]] Modes zero_modes(std::size_t arrays) const { return {arrays, Array<Complex>(modes())}; }

    /// Calls `visit(mode, k)` for each mode of a panel. Those that only pad the arrays repeat a wave vector.
    template <class Visit>
    void for_each_mode(std::int64_t panel, const Visit& visit) const {
        for (std::int64_t column = panel * panel_width_; column < (panel + 1) * panel_width_; ++column) {
            WaveVector k = column_waves_[column];
            for (std::int64_t mode = 0; mode < slabs_; ++mode) {
                if (last_) k[basis_.axes.size() - 1] = last_wavenumbers_[mode];
                visit(column * slabs_ + mode, k);
            }
        }
    }

    /// Adds `sign` times a field's ramp to its values on those rows.
    void add_ramp(const Ramp& ramp, int field, double sign, const Rows& rows, double* values) const;

    /// No two of the passes may share a work array.
    void in_space(std::span<const Pass> passes, const std::function<void(std::size_t pass, const Rows&)>& work);
    void in_modes(const Pass& pass, const std::function<void(const Panel&)>& work);

    /// An array of modes as the same count of numbers for each of a grid's slabs, whoever holds them.
    [[nodiscard]] std::int64_t saved_per_slab() const;
    /// The numbers of one slab begin `stride` after those of the last.
    void save(const Array<Complex>& modes, double* numbers, std::int64_t stride);
    void restore(const double* numbers, std::int64_t stride, Array<Complex>& modes);

private:
    struct Workspace {
        std::vector<Array<double>> rows;
        std::vector<Array<Complex>> planes;  ///< As [quad along x][y][mode in the quad].
        std::vector<Array<Complex>> panels;
        Array<Complex> quads;
        Array<Complex> scratch;
        std::vector<double*> row_pointers;
        std::vector<Complex*> panel_pointers;
        std::vector<Row> lines;
    };
    enum class Way { to_modes, to_values };

    [[nodiscard]] Strip columns_of(int rank) const;
    void provide_arrays(const Pass& pass);
    [[nodiscard]] Complex* slab_in(int array, std::int64_t own_slab) {
        return &arrays_[array][own_slab * slab_stride_];
    }
    void along_x(Way way, const std::vector<Part>& parts, const Rows& rows, double* const* values,
                 Workspace& workspace);
    void along_y(Way way, const std::vector<Part>& parts, std::int64_t slab, Workspace& workspace);
    void trade(Way way, const std::vector<Part>& parts);
    void move_panel(Way way, int array, std::int64_t panel, Complex* quads);
    void along_last(Way way, const std::vector<Part>& parts, std::int64_t panel, Workspace& workspace);
    void transpose(Way way, Complex* modes);

    Basis basis_;
    Sharing sharing_;
    const Kernel* kernel_;
    Team team_;
    RowTransform along_x_;
    std::optional<QuadTransform> middle_;  ///< Along y, in three dimensions.
    std::optional<QuadTransform> last_;

    std::int64_t slabs_;
    Strip own_slabs_;
    std::int64_t rows_per_slab_;
    std::int64_t block_rows_;
    std::int64_t panel_width_;
    std::int64_t columns_;
    std::int64_t slab_stride_;
    Strip own_columns_;
    std::vector<WaveVector> column_waves_;
    std::vector<double> last_wavenumbers_;
    Array<double> distances_along_x_;

    std::vector<Array<Complex>> arrays_;
    std::vector<Array<Complex>> traded_;  ///< This process's columns of the others' slabs.
    std::vector<Workspace> workspaces_;
};

}  // namespace lozenge::fourier
