// What the numbers stored in a NetCDF variable stand for, by the attribute conventions of the NetCDF User's Guide.
#pragma once

#include <cmath>
#include <optional>
#include <string_view>
#include <vector>

#include "base/netcdf_reader.hpp"

namespace lozenge {

/// A stored number is given the sign that `_Unsigned` asks for. It is then a gap if it is the fill value or a
/// `missing_value`, or lies outside `valid_range`, `valid_min` or `valid_max`. Otherwise its value is
/// number · `scale_factor` + `add_offset`.
class NetcdfEncoding {
public:
    NetcdfEncoding(const NetcdfReader& file, const NetcdfReader::Variable& variable);

    /// NaN for a gap.
    [[nodiscard]] double value_of(double stored) const;
    /// For a gap, words such as "is its fill value".
    [[nodiscard]] std::optional<std::string_view> gap_cause(double stored) const;
    /// Packed data use the whole range of their integers, and so may hold the number that the library leaves where
    /// nothing was written. With no `_FillValue` to settle it, xarray reads that as a value, and netCDF4 as a gap.
    [[nodiscard]] bool may_be_unwritten(double stored) const { return stored == doubtful_fill_; }
    /// The spacing of the floating-point numbers in which the variable is stored, relative to their size.
    [[nodiscard]] double relative_precision() const;

private:
    [[nodiscard]] double as_meant(double number) const;

    int type_;
    double wrap_ = 0;  ///< 2^bits to make signed integers unsigned, −2^bits for the reverse, and otherwise 0.
    double scale_;
    double offset_;
    double fill_ = NAN;
    double doubtful_fill_ = NAN;
    std::vector<double> missing_;
    double least_ = -HUGE_VAL;
    double most_ = HUGE_VAL;
};

}  // namespace lozenge
