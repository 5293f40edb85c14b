// A result in memory, with the dimensions, variables and attributes of its NetCDF file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace lozenge {

struct Dataset {
    using Attribute = std::variant<std::string, std::vector<double>, std::vector<std::int64_t>>;
    using Attributes = std::map<std::string, Attribute>;

    struct Variable {
        enum class Type { real, integer, text };
        Type type = Type::real;
        std::vector<std::string> dimensions;  ///< The last varies fastest.
        std::vector<double> values;           ///< Unless the type is text.
        std::string text;                     ///< Otherwise: rows of UTF-8, each padded with zeros.
        Attributes attributes;
    };

    std::map<std::string, std::size_t> dimensions;
    std::map<std::string, Variable> variables;  ///< A coordinate has the name of its dimension.
    std::vector<std::string> order;             ///< The variables' names, in the order of the file.
    Attributes attributes;
};

}  // namespace lozenge
