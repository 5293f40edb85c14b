// One field's values on a grid, from a table or from an earlier result.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace lozenge::input {

/// A table's column or a result's variable.
struct Column {
    std::string name;
    std::size_t number = 0;  ///< Counted from 1, or 0 if the name chooses it.

    bool operator==(const Column&) const = default;
};

/// A real field is read whole, and a complex one a part at a time.
enum class Part { whole, real, imaginary };

struct SampleRequest {
    std::filesystem::path file;
    Column column;
    std::optional<Column> x_column;
    std::optional<double> time;  ///< Of a result's frame. The last by default.
    /// With a part, `column` names the complex field. It is one column of complex or real numbers, or else a pair such
    /// as psi_re and psi_im.
    Part part = Part::whole;
    std::optional<Column> imaginary_column{};  ///< If it is given, `column` holds the real part.

    [[nodiscard]] Column x() const { return x_column.value_or(Column{"x"}); }
    bool operator==(const SampleRequest&) const = default;
};

struct Samples {
    std::filesystem::path file;
    std::string description;  ///< "u in old.nc at t = 50"
    std::vector<double> x;
    std::vector<double> values;
    std::vector<std::size_t> rows;  ///< The line of each point in a table. Empty for a result.
    std::string second_block;       ///< Where x turns back after a break in a table: "row 47, below \"# t=1\"".
    std::vector<std::string> warnings;
    std::string digest;
    bool is_of_points = false;  ///< Whether they are the result of a job with mesh.points.
    std::string geometry{};     ///< Of a result in which x is the radius.

    /// For messages: "row 12", or "point 12" of a result.
    [[nodiscard]] std::string origin(std::size_t point) const;
};

/// At least two finite values, at ascending x. Tells a table from a result by the content. A refusal begins with the
/// file's name.
[[nodiscard]] Samples read_samples(const SampleRequest& request);

/// These two leave the points in the file's order.
[[nodiscard]] Samples read_table(const SampleRequest& request);
[[nodiscard]] Samples read_frame(const SampleRequest& request);

}  // namespace lozenge::input
