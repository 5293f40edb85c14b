#include "base/netcdf_encoding.hpp"

#include <netcdf.h>

#include <algorithm>
#include <limits>
#include <string>

namespace lozenge {
namespace {

struct NumberType {
    int integer_bits;  ///< 0 for floating point.
    bool is_signed;
    double default_fill;  ///< What the library puts where nothing was written. By convention bytes have none.
};

NumberType number_type(int type) {
    // clang-format off
    switch (type) {
        case NC_BYTE:   return {8,  true,  NAN};
        case NC_UBYTE:  return {8,  false, NAN};
        case NC_SHORT:  return {16, true,  NC_FILL_SHORT};
        case NC_USHORT: return {16, false, NC_FILL_USHORT};
        case NC_INT:    return {32, true,  NC_FILL_INT};
        case NC_UINT:   return {32, false, NC_FILL_UINT};
        case NC_INT64:  return {64, true,  static_cast<double>(NC_FILL_INT64)};
        case NC_UINT64: return {64, false, static_cast<double>(NC_FILL_UINT64)};
        default:        return {0,  true,  NC_FILL_DOUBLE};  // That of a float is the same number.
    }
    // clang-format on
}

}  // namespace

NetcdfEncoding::NetcdfEncoding(const NetcdfReader& file, const NetcdfReader::Variable& variable)
    : type_(variable.type),
      scale_(file.number_attribute(variable.id, "scale_factor", 1)),
      offset_(file.number_attribute(variable.id, "add_offset", 0)) {
    const NumberType type = number_type(type_);
    const bool is_integer = type.integer_bits > 0;
    const std::string is_unsigned = file.text_attribute(variable.id, "_Unsigned");
    if (is_integer && type.is_signed && (is_unsigned == "true" || is_unsigned == "True")) {
        wrap_ = std::ldexp(1.0, type.integer_bits);
    } else if (is_integer && !type.is_signed && is_unsigned == "false") {
        wrap_ = -std::ldexp(1.0, type.integer_bits);
    }

    const bool is_packed = is_integer && (scale_ != 1 || offset_ != 0 || wrap_ != 0);
    if (const auto fill = file.numbers_attribute(variable.id, "_FillValue"); fill.size() == 1) {
        fill_ = as_meant(fill[0]);
    } else {
        (is_packed ? doubtful_fill_ : fill_) = type.default_fill;
    }
    for (const double mark : file.numbers_attribute(variable.id, "missing_value")) missing_.push_back(as_meant(mark));

    std::vector<double> limits = file.numbers_attribute(variable.id, "valid_range");
    if (limits.size() != 2) {
        limits = {file.number_attribute(variable.id, "valid_min", least_),
                  file.number_attribute(variable.id, "valid_max", most_)};
    }
    // Limits apply to the stored integers. A fraction cannot be meant so, and netCDF4 and xarray both ignore it.
    const auto is_fraction = [](double limit) { return limit != std::floor(limit); };
    if (is_packed && std::any_of(limits.begin(), limits.end(), is_fraction)) return;
    least_ = as_meant(limits[0]);
    most_ = as_meant(limits[1]);
}

/// Attributes go through this too, since they are compared with stored numbers.
double NetcdfEncoding::as_meant(double number) const {
    if (type_ == NC_FLOAT && std::abs(number) <= std::numeric_limits<float>::max()) return static_cast<float>(number);
    const bool wraps = wrap_ > 0 ? number < 0 : wrap_ < 0 && number >= -wrap_ / 2;
    return wraps ? number + wrap_ : number;
}

std::optional<std::string_view> NetcdfEncoding::gap_cause(double stored) const {
    const double number = as_meant(stored);
    if (number == fill_) return "holds its fill value";
    if (std::find(missing_.begin(), missing_.end(), number) != missing_.end()) return "holds its missing_value";
    if (number < least_ || number > most_) return "lies outside its valid_range, valid_min or valid_max";
    return std::nullopt;
}

double NetcdfEncoding::value_of(double stored) const {
    return gap_cause(stored) ? NAN : as_meant(stored) * scale_ + offset_;
}

double NetcdfEncoding::relative_precision() const {
    return type_ == NC_FLOAT ? std::numeric_limits<float>::epsilon() : std::numeric_limits<double>::epsilon();
}

}  // namespace lozenge
