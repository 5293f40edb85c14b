// The picture of a run or a scan.
#pragma once

#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "output/figure.hpp"

namespace lozenge::plot {

struct NamedValue {
    std::string name;
    double value = 0;
};

/// An infinite end is open.
struct NamedRange {
    std::string name;
    double low = -HUGE_VAL, high = HUGE_VAL;
};

struct PlotRequest {
    std::filesystem::path result;
    std::optional<std::string> field;  ///< By default the first.
    std::vector<NamedValue> points;    ///< Of coordinates.
    std::vector<NamedRange> ranges;    ///< Of coordinates, or of the field.
    Figure page;                       ///< Gives the size, where that is not 0, and the resolution.
    std::optional<std::string> title;
};

struct ResultPicture {
    Figure figure;
    std::string field;
    std::vector<NamedRange> shown;   ///< The part of each coordinate.
    std::vector<std::string> notes;  ///< Choices that were made for the user.
    std::vector<std::string> warnings;
};

/// Refuses a file that is not a result, and a request for what it does not hold.
[[nodiscard]] ResultPicture picture_of_result(const PlotRequest& request);

}  // namespace lozenge::plot
