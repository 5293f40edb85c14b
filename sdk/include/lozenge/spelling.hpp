// Suggestions for misspelt names.
#pragma once

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace lozenge {

/// The number of insertions, deletions, replacements and swaps of neighbours between two words, ignoring case.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
    const auto same = [&](std::size_t i, std::size_t j) {
        return std::tolower(static_cast<unsigned char>(a[i - 1])) == std::tolower(static_cast<unsigned char>(b[j - 1]));
    };
    std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
            if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

/// The end of a message about an unknown name: `Did you mean "cells"? Known: domain, cells.`
inline std::string suggest(std::string_view unknown, const std::vector<std::string>& known) {
    constexpr std::size_t longest_compared = 64;
    constexpr std::size_t most_listed = 24;
    if (known.empty()) return "There are none.";
    unknown = unknown.substr(0, longest_compared);
    std::string nearest;
    std::size_t least = unknown.size() / 3 + 2;
    for (const std::string& name : known) {
        const std::size_t distance = edit_distance(unknown, std::string_view(name).substr(0, longest_compared));
        if (distance < least) {
            least = distance;
            nearest = name;
        }
    }
    std::string text = nearest.empty() ? "" : "Did you mean \"" + nearest + "\"?";
    if (known.size() > most_listed) return text;
    text += text.empty() ? "Known: " : " Known: ";
    for (const std::string& name : known) text += name + (&name == &known.back() ? "." : ", ");
    return text;
}

}  // namespace lozenge
