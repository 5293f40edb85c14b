#include "relax/reflections.hpp"

#include <algorithm>
#include <numeric>

namespace lozenge::relaxation {
namespace {

/// For each unknown, the other part of its complex field, or else itself.
std::vector<int> other_parts(const Landscape& landscape) {
    const Structure& structure = landscape.problem().model->structure();
    const std::vector<int>& unknowns = landscape.form().unknowns;
    const auto unknown_called = [&](const std::string& name) {
        const auto is_called = [&](int f) { return structure.fields[f] == name; };
        return static_cast<int>(std::find_if(unknowns.begin(), unknowns.end(), is_called) - unknowns.begin());
    };
    std::vector<int> others(unknowns.size());
    std::iota(others.begin(), others.end(), 0);
    for (const ComplexField& field : structure.notation.complex_fields) {
        const int real = unknown_called(field.real), imaginary = unknown_called(field.imaginary);
        if (std::max(real, imaginary) == std::ssize(unknowns)) continue;
        others[real] = imaginary;
        others[imaginary] = real;
    }
    return others;
}

}  // namespace

std::vector<Reflection> reflections_of(Landscape& landscape, const Vector& x) {
    const Problem& problem = landscape.problem();
    const Space& space = landscape.space();
    if (problem.geometry.is_radial()) return {};
    const std::vector<int> others = other_parts(landscape);
    const double negligible = symmetry_tolerance * landscape.extent_of(x);
    const auto vanishes = [&](const Vector& values, int unknown) {
        return std::ranges::all_of(std::array{unknown, others[unknown]}, [&](int each) {
            const double size = problem.scales.of(landscape.form().unknowns[each]);
            return space.part(values, each).lpNorm<Eigen::Infinity>() <= negligible * size;
        });
    };
    std::vector<Reflection> found;
    for (unsigned axes = 1; axes < 1U << problem.dimensions(); ++axes) {
        const Vector image = space.mirrored(x, axes), even = (x + image) / 2, odd = (x - image) / 2;
        Reflection reflection{axes, std::vector<int>(others.size())};
        bool holds = true;
        for (int unknown = 0; unknown < std::ssize(others); ++unknown) {
            const bool is_even = vanishes(odd, unknown), is_odd = vanishes(even, unknown);
            holds = holds && (is_even || is_odd);
            reflection.signs[unknown] = is_even == is_odd ? 0 : is_even ? 1 : -1;
        }
        if (holds && std::ranges::count(reflection.signs, -1) > 0) found.push_back(reflection);
    }
    return found;
}

Vector symmetric_part(const Space& space, std::span<const Reflection> reflections, Vector x) {
    for (const Reflection& reflection : reflections) {
        const Vector image = space.mirrored(x, reflection.axes);
        for (int unknown = 0; unknown < std::ssize(reflection.signs); ++unknown) {
            const double sign = reflection.signs[unknown];
            if (sign != 0) space.part(x, unknown) = (space.part(x, unknown) + sign * space.part(image, unknown)) / 2;
        }
    }
    return x;
}

}  // namespace lozenge::relaxation
