// The variables that the results of a run and of a scan have in common. docs/results.md describes them.
#pragma once

#include <vector>

#include "output/netcdf_file.hpp"
#include "output/result_grid.hpp"
#include "output/result_layout.hpp"

namespace lozenge {

/// With its long_name, and with NaN for what is missing unless it is a coordinate.
int define_result_variable(NetcdfFile& file, const ResultVariable& variable, const std::vector<int>& dimensions,
                           bool is_coordinate = false);

struct ResultVariables {
    /// `frames` may be `NetcdfFile::grows`. The `leading` dimensions come before time.
    ResultVariables(NetcdfFile& file, const ResultLayout& layout, std::size_t frames, std::vector<int> leading = {});

    /// Writes the coordinates and the weights, once the definitions have ended.
    void write_grid(NetcdfFile& file, const ResultLayout& layout, const ResultGrid& grid) const;

    int time = 0;
    std::vector<int> coordinates;  ///< x, and any y and z.
    int weight = 0;
    std::vector<int> fields;
    std::vector<int> quantities;
};

}  // namespace lozenge
