#include "cli/equation_options.hpp"

#include <sstream>

#include "job/strings.hpp"
#include "plugins/host/model.hpp"

namespace lozenge::cli {

Option lagrangian_option() { return {"--lagrangian", "TEXT", "A Lagrangian density, in place of equations"}; }

Option complex_option() { return {"--complex", "NAMES", "The complex unknowns, as in psi,phi (repeatable)", "", true}; }

Option dimensions_option() {
    return {"--dimensions", "N", "The axes of space (default: up to the last that is differentiated along)"};
}

DerivationRequest request_of(const std::vector<std::string>& equations, const Arguments& arguments) {
    DerivationRequest request{.lagrangian = arguments.nonempty_value("--lagrangian").value_or(""),
                              .dimensions = arguments.integer("--dimensions", 1, max_axes)};
    for (const std::string& equation : equations) request.equations.emplace_back(input::trimmed(equation));
    if (arguments.has("--complex")) request.complex.emplace();
    for (const std::string& list : arguments.values("--complex")) {
        std::istringstream names(list);
        for (std::string name; std::getline(names, name, ',');) request.complex->emplace_back(input::trimmed(name));
    }
    return request;
}

}  // namespace lozenge::cli
