// A coordinate of a result, and the part of it that a picture shows.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "base/netcdf_reader.hpp"

namespace lozenge::plot {

inline constexpr std::size_t samples_per_piece = 1 << 16;  ///< The most that are read at once.
inline constexpr std::size_t most_curves = 8;              ///< In one panel.

/// Samples are known by their rank in increasing order. The values stay in the file if they are in that order there.
class Coordinate {
public:
    /// `file` must outlive this object.
    Coordinate(const NetcdfReader& file, int dimension);

    /// "t" for the time.
    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] bool is_parameter() const { return variable_.name != "time" && variable_.name != "x"; }
    /// Nothing is known between the values of a parameter, or between a few probes.
    [[nodiscard]] bool is_discrete() const { return is_parameter() || (variable_.name == "x" && size_ <= most_curves); }

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] double value(std::size_t rank) const { return values(rank, 1).front(); }
    [[nodiscard]] std::vector<double> values(std::size_t first, std::size_t count) const;
    [[nodiscard]] std::size_t index_in_file(std::size_t rank) const { return order_.empty() ? rank : order_[rank]; }
    [[nodiscard]] std::size_t nearest(double wanted) const;

    /// Shows only the nearest sample. Refuses a value well outside the coordinate.
    void fix_at(double wanted);
    void fix_at_rank(std::size_t rank);
    /// Refuses a range that holds nothing.
    void limit_to(double from, double to);

    /// The range shown, and the ranks that it needs. Unless discrete, these reach one sample beyond each end.
    [[nodiscard]] double low() const { return low_; }
    [[nodiscard]] double high() const { return high_; }
    [[nodiscard]] std::size_t begin() const { return begin_; }
    [[nodiscard]] std::size_t end() const { return end_; }
    [[nodiscard]] std::size_t count() const { return end_ - begin_; }
    [[nodiscard]] bool is_fixed() const { return count() == 1; }
    /// Whether the values shown are those of a parameter that is spread evenly over orders of magnitude.
    [[nodiscard]] bool is_logarithmic() const;

private:
    /// Finds the size. Returns whether the values increase.
    bool survey();
    void sort();
    void find_ends();
    [[nodiscard]] std::size_t count_below(double bound) const;
    [[noreturn]] void refuse_outside(const std::string& wanted) const;

    const NetcdfReader* file_;
    NetcdfReader::Variable variable_;
    std::string name_;
    std::size_t size_ = 0;
    std::vector<std::size_t> order_;
    std::vector<double> unsorted_;
    /// The first and last values, or the domain's ends if these are as close as Gauss nodes.
    double start_ = 0, finish_ = 0;
    double low_ = 0, high_ = 0;
    std::size_t begin_ = 0, end_ = 0;
};

/// Calls `use(first, count)` for each piece of the ranks that are shown.
template <class Use>
void in_pieces(const Coordinate& coordinate, Use use) {
    for (std::size_t first = coordinate.begin(); first < coordinate.end(); first += samples_per_piece) {
        use(first, std::min(samples_per_piece, coordinate.end() - first));
    }
}

/// Positions along a coordinate in pixels, from 0 at the picture's one edge to `pixels` at the other.
class Ruler {
public:
    Ruler(const Coordinate& coordinate, std::size_t pixels)
        : log_(coordinate.is_logarithmic()),
          pixels_(static_cast<double>(pixels)),
          low_(straight(coordinate.low())),
          high_(straight(coordinate.high())) {
        if (!coordinate.is_discrete() || coordinate.is_fixed()) return;
        low_ -= (straight(coordinate.value(coordinate.begin() + 1)) - low_) / 2;
        high_ += (high_ - straight(coordinate.value(coordinate.end() - 2))) / 2;
    }

    [[nodiscard]] double low() const { return log_ ? std::exp(low_) : low_; }
    [[nodiscard]] double high() const { return log_ ? std::exp(high_) : high_; }
    [[nodiscard]] double pixels() const { return pixels_; }
    [[nodiscard]] double position(double value) const {
        return high_ > low_ ? (straight(value) - low_) / (high_ - low_) * pixels_ : 0;
    }

private:
    [[nodiscard]] double straight(double value) const { return log_ ? std::log(value) : value; }

    bool log_;
    double pixels_, low_, high_;
};

}  // namespace lozenge::plot
