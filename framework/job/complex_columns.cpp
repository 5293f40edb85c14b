#include "job/complex_columns.hpp"

#include <array>
#include <utility>

#include "base/error.hpp"
#include "job/strings.hpp"

namespace lozenge::input {
namespace {

using NamePair = std::pair<std::string, std::string>;

std::array<NamePair, 6> spellings_of_parts(const std::string& name) {
    return {{{name + "_re", name + "_im"},
             {name + "_real", name + "_imag"},
             {"re_" + name, "im_" + name},
             {"Re(" + name + ")", "Im(" + name + ")"},
             {"Re[" + name + "]", "Im[" + name + "]"},
             {"real(" + name + ")", "imag(" + name + ")"}}};
}

}  // namespace

std::optional<SampleRequest> request_in_pair(const SampleRequest& request,
                                             const std::function<bool(const std::string&)>& has_column) {
    const auto one_of = [&](const Column& real, const Column& imaginary) {
        return SampleRequest{request.file, request.part == Part::real ? real : imaginary, request.x_column,
                             request.time};
    };
    if (request.part == Part::whole) return std::nullopt;
    if (request.imaginary_column) return one_of(request.column, *request.imaginary_column);
    if (request.column.number > 0) return std::nullopt;
    const std::string& name = request.column.name;
    std::string lone;
    for (const auto& [real, imaginary] : spellings_of_parts(name)) {
        if (!has_column(imaginary)) continue;
        if (has_column(real)) return one_of({real}, {imaginary});
        lone = imaginary;
    }
    if (lone.empty() || !has_column(name)) return std::nullopt;
    refuse(R"({0}: has both {1} and {2}, so {1} could be the whole field or its real part. List the two parts, as in )"
           R"("column": ["{1}", "{2}"].)",
           request.file.string(), abridged(name), abridged(lone));
}

std::string describe_part(Part part, const std::string& whole, bool is_complex) {
    if (part == Part::whole || (part == Part::real && !is_complex)) return whole;
    if (!is_complex) return whole + ", which is real, so this part is 0";
    return (part == Part::real ? "the real part of " : "the imaginary part of ") + whole;
}

}  // namespace lozenge::input
