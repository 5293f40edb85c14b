#include "schemes/diamond/fast/folding.hpp"

#include <algorithm>
#include <numeric>

namespace lozenge {
namespace {

std::vector<int> first_integers(int count) {
    std::vector<int> integers(count);
    std::iota(integers.begin(), integers.end(), 0);
    return integers;
}

}  // namespace

Folding::Folding(const std::vector<int>& entries, const Reflection& mirror, int offset) {
    std::array<Modes, 2> singles;
    for (int a = 0; a < static_cast<int>(entries.size()); ++a) {
        const Image image = mirror.empty() ? Image{entries[a], 1} : mirror[entries[a]];
        const auto b = static_cast<int>(std::find(entries.begin(), entries.end(), image.index) - entries.begin());
        if (a == b) singles[image.sign > 0 ? 0 : 1].push_back({offset + a, offset + a, 1});
        if (a >= b) continue;
        modes[0].push_back({offset + a, offset + b, image.sign});
        modes[1].push_back({offset + a, offset + b, -image.sign});
    }
    for (const int part : {0, 1}) modes[part].insert(modes[part].end(), singles[part].begin(), singles[part].end());
}

Folding::Folding(int size, const Reflection& mirror) : Folding(first_integers(size), mirror) {}

std::vector<Butterfly> Folding::fold(int whole, std::array<int, 2> parts, int group) const {
    std::vector<Butterfly> list;
    for (const int part : {0, 1}) {
        Mode expected{-1, -1, 0};
        for (int k = 0; k < static_cast<int>(modes[part].size()); ++k) {
            const auto [a, b, sign] = modes[part][k];
            // A pair's butterfly is listed under the part that takes its sum.
            if (sign > 0 && a == expected.a && b == expected.b && expected.sign > 0 && (whole + a) % group != 0 &&
                (whole + b) % group != 0) {
                ++list.back().count;
            } else if (sign > 0) {
                list.push_back({whole + a, a == b ? -1 : whole + b, parts[part] + k, parts[1 - part] + k, 1});
            }
            expected = {a + 1, b + 1, sign};
        }
    }
    return list;
}

std::vector<Destination> Folding::destinations(int part, int whole) const {
    std::vector<Destination> list;
    list.reserve(modes[part].size());
    for (const auto [a, b, sign] : modes[part]) {
        const bool completes_pair = part == 1 && a != b;
        list.push_back({whole + a, completes_pair ? whole + b : -1, static_cast<double>(-sign)});
    }
    return list;
}

Matrix in_modes(const PreciseMatrix& map, const Modes& rows, const Modes& columns) {
    Matrix result(rows.size(), columns.size());
    for (int j = 0; j < result.cols(); ++j) {
        const Mode column = columns[j];
        const long double* const of_a = map.col(column.a).data();
        const long double* const of_b = map.col(column.b).data();
        const long double sign = column.sign;
        // A mode with a single entry has a = b, and the mean of that entry with itself needs no arithmetic.
        const auto row_of = [&](int k) { return column.a == column.b ? of_a[k] : (of_a[k] + sign * of_b[k]) / 2; };
        for (int i = 0; i < result.rows(); ++i) {
            const Mode row = rows[i];
            result(i, j) =
                static_cast<double>(row.a == row.b ? row_of(row.a) : (row_of(row.a) + row.sign * row_of(row.b)) / 2);
        }
    }
    return result;
}

}  // namespace lozenge
