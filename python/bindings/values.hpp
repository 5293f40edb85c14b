// Numbers, texts and results on their way between the engine and Python. Arrays pass as plain buffers, so the module
// does not depend on NumPy's version. Everything here needs the GIL.
#pragma once

#include <pybind11/pybind11.h>

#include <array>
#include <lozenge/dataset.hpp>
#include <string_view>
#include <vector>

namespace lozenge::python {

namespace py = pybind11;

/// Doubles that NumPy can view without a copy.
struct Values {
    std::vector<double> numbers;
};

/// A copy of a contiguous array of doubles.
[[nodiscard]] std::vector<double> numbers_of(const py::buffer& array);
/// Copies of x and of any y and z. Those that are not given are empty.
[[nodiscard]] std::array<std::vector<double>, 3> coordinates_of(const std::vector<py::buffer>& axes);
/// A message may quote bytes of a user's file that are not UTF-8. They are replaced.
[[nodiscard]] py::str text_of(std::string_view text);
/// (dimensions, variables, attributes), as _engine.pyi describes them.
[[nodiscard]] py::tuple contents_of(Dataset dataset);

}  // namespace lozenge::python
