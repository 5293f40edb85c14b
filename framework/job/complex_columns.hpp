// Which column of a table, or variable of a NetCDF file, holds one part of a complex field.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "job/samples.hpp"

namespace lozenge::input {

/// The request for a real column that is the wanted part, if the job lists the two columns or the file has a pair
/// such as psi_re and psi_im. Refuses half a pair beside the field's own name, which could be the other half.
[[nodiscard]] std::optional<SampleRequest> request_in_pair(const SampleRequest& request,
                                                           const std::function<bool(const std::string&)>& has_column);

/// The description of a part of the one column that `whole` describes.
[[nodiscard]] std::string describe_part(Part part, const std::string& whole, bool is_complex);

/// The mend for a complex field that a file lacks.
inline constexpr const char* pair_mend =
    R"(A complex field needs one column, or two such as psi_re and psi_im, or a list such as "column": ["p", "q"].)";

}  // namespace lozenge::input
