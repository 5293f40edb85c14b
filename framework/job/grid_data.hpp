// One field's values on a product of grids in x, y and z. They are read a slab at a time, as they are needed, so that
// no process has to hold them all. A slab is one index of the last axis, or in one dimension the whole.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "job/samples.hpp"

namespace lozenge::input {

struct GridSource {
    std::filesystem::path file;
    std::string description;                       ///< "u in old.nc at t = 50"
    std::vector<std::vector<double>> coordinates;  ///< Of each axis, in the source's order.
    /// A row runs along x. Rows are numbered with y varying faster than z. A gap is NaN. One thread calls it at a time.
    std::function<void(std::size_t row, std::span<double> values)> read_row;
};

/// How the data behave at the two ends of one axis, over all the lines along it.
struct Seam {
    double least_rise = HUGE_VAL;  ///< From the first point to the last.
    double most_rise = -HUGE_VAL;
    double steepest_step = 0;  ///< Between neighbours near either end.
};

/// It may be shared among threads. All its axes ascend, whatever the order of the source.
class GridData {
public:
    using Slab = std::shared_ptr<const std::vector<double>>;

    /// Reads the source through once. Refuses coordinates out of order, and numbers that are not finite.
    explicit GridData(GridSource source);

    [[nodiscard]] const GridSource& source() const { return source_; }
    [[nodiscard]] int dimensions() const { return static_cast<int>(source_.coordinates.size()); }
    [[nodiscard]] const std::vector<double>& coordinates(int axis) const { return source_.coordinates[axis]; }
    [[nodiscard]] const Seam& seam(int axis) const { return seams_[axis]; }
    [[nodiscard]] double largest_magnitude() const { return largest_; }
    /// Of the coordinates and the values.
    [[nodiscard]] const std::string& digest() const { return digest_; }
    /// x varies fastest in it.
    [[nodiscard]] Slab slab(std::size_t index) const;

private:
    void put_in_order(int axis);
    [[nodiscard]] std::size_t slabs() const { return dimensions() > 1 ? source_.coordinates.back().size() : 1; }
    [[nodiscard]] std::size_t rows_per_slab() const { return dimensions() == 3 ? coordinates(1).size() : 1; }
    [[nodiscard]] std::vector<double> read_slab(std::size_t index) const;
    void require_finite(const std::vector<double>& values, std::size_t slab) const;
    void measure_seams_within(const std::vector<double>& values);
    void measure_seam_of_slabs();

    GridSource source_;
    std::vector<bool> descends_;
    std::vector<Seam> seams_;
    double largest_ = 0;
    std::string digest_;
    mutable std::mutex mutex_;
    mutable std::set<std::thread::id> readers_;
    mutable std::list<std::pair<std::size_t, Slab>> recent_;  ///< The last to be used comes first.
};

/// What a NetCDF file says of the space that a variable lies in.
struct DataOrigin {
    struct Axis {
        std::array<double, 2> ends;
        bool is_periodic;
    };
    int dimensions = 1;       ///< Up to the last of x, y and z along which the variable has several points.
    std::vector<Axis> axes;   ///< Those of the job that made it. Empty unless the file is a result.
    bool has_centre = false;  ///< Whether x is a radius that begins at 0.
};

[[nodiscard]] DataOrigin read_origin(const SampleRequest& request);

/// A frame of a result, or of any NetCDF file with a variable along x, y and in three dimensions z.
[[nodiscard]] std::shared_ptr<const GridData> read_grid_frame(const SampleRequest& request, int dimensions);

}  // namespace lozenge::input
