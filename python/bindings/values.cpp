#include "values.hpp"

#include <pybind11/stl.h>

#include <utility>

namespace lozenge::python {
namespace {

py::dict attributes_of(const Dataset::Attributes& attributes) {
    py::dict named;
    for (const auto& [name, value] : attributes) {
        const auto* const text = std::get_if<std::string>(&value);
        named[text_of(name)] = text != nullptr ? py::object(text_of(*text)) : py::cast(value);
    }
    return named;
}

}  // namespace

std::vector<double> numbers_of(const py::buffer& array) {
    const py::buffer_info about = array.request();
    const bool contiguous = about.ndim == 1 && (about.size < 2 || about.strides.front() == about.itemsize);
    if (about.format != "d" || !contiguous) throw py::type_error("The engine takes contiguous arrays of float64.");
    const auto* const first = static_cast<const double*>(about.ptr);
    return {first, first + about.size};
}

std::array<std::vector<double>, 3> coordinates_of(const std::vector<py::buffer>& axes) {
    std::array<std::vector<double>, 3> coordinates;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) coordinates.at(axis) = numbers_of(axes[axis]);
    return coordinates;
}

py::str text_of(std::string_view text) {
    PyObject* const decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
    if (decoded == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::str>(decoded);
}

py::tuple contents_of(Dataset dataset) {
    using Type = Dataset::Variable::Type;
    py::dict variables;
    for (const std::string& name : dataset.order) {
        Dataset::Variable& variable = dataset.variables.at(name);
        const py::object data = variable.type == Type::text ? py::object(py::bytes(variable.text))
                                                            : py::cast(Values{std::move(variable.values)});
        variables[text_of(name)] = py::make_tuple(variable.dimensions, data, variable.type == Type::integer,
                                                  attributes_of(variable.attributes));
    }
    return py::make_tuple(dataset.dimensions, variables, attributes_of(dataset.attributes));
}

}  // namespace lozenge::python
