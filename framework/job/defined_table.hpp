// A definition that is read from a file: a function of its own coordinates, whatever the job's mesh.
#pragma once

#include <array>
#include <lozenge/formula.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "formula/function.hpp"
#include "job/samples.hpp"

namespace lozenge::input {

struct DefinedTable {
    SampleRequest request;
    formula::ComplexFormula value;  ///< In x, t, y and z.
    std::string digest;
    std::string description;  ///< "200 points from u in old.nc at t = 50"
    std::vector<std::string> warnings;
};

/// Real or complex, and with as many axes as the file has.
[[nodiscard]] std::shared_ptr<const DefinedTable> read_defined_table(const std::string& name,
                                                                     const SampleRequest& request);

/// What is wrong with reading a table at some place.
struct Overreach {
    bool is_undefined;            ///< If not, an end value stands in for a tail that has not quite settled.
    std::string table;            ///< Its name.
    std::string cause;            ///< "is read at x = 7, but ..."
    std::array<double, 2> range;  ///< Of the data, along the axis that is left.
};

[[nodiscard]] bool is_table(const formula::Function& function);
/// For a function that `is_table`.
[[nodiscard]] std::optional<Overreach> overreach(const formula::Function& table, const std::array<double, 3>& place);

}  // namespace lozenge::input
