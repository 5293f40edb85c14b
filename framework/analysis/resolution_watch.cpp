#include "analysis/resolution_watch.hpp"

#include <algorithm>

namespace lozenge {

std::optional<LostResolution> lost_resolution(const Problem& problem,
                                              const std::vector<std::vector<FieldDetail>>& strips, double plain_loss) {
    std::vector<FieldDetail> whole = strips.front();
    double amplitude = 1;  // In units of the typical sizes, so at least that of the data.
    for (int f = 0; f < std::ssize(whole); ++f) {
        for (const std::vector<FieldDetail>& strip : strips) {
            const FieldDetail& worse = strip[f].lost > whole[f].lost ? strip[f] : whole[f];
            whole[f] = {std::min(whole[f].low, strip[f].low), std::max(whole[f].high, strip[f].high), worse.lost,
                        worse.x};
        }
        amplitude = std::max(amplitude, (whole[f].high - whole[f].low) / problem.scales.of(f));
    }
    std::optional<LostResolution> worst;
    for (int f = 0; f < std::ssize(whole); ++f) {
        // A field that is passing through 0, or that the waves have left, is not judged by its own faint remains.
        constexpr double faint = 0.25;
        const double range = std::max(whole[f].high - whole[f].low, faint * amplitude * problem.scales.of(f));
        const double share = whole[f].lost / range;
        if (share > (worst ? worst->share : plain_loss)) worst = LostResolution{f, whole[f].x, share};
    }
    return worst;
}

}  // namespace lozenge
