#include "analysis/resolution_watch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/lost_detail.hpp"

namespace lozenge {

ResolutionWatch::ResolutionWatch(const Problem& problem, int stages, std::span<const double> jumps)
    : problem_(problem), r_(stages), before_((stages + 2) / 2), rule_(stages) {
    for (const double x : jumps) {
        faces_at_jumps_.push_back(problem.mesh.nearest_face(x));
        // With one stage, the nodes about the face before reach across this one too.
        if (stages == 1) faces_at_jumps_.push_back(faces_at_jumps_.back() - 1);
    }
    std::sort(faces_at_jumps_.begin(), faces_at_jumps_.end());
}

std::vector<double> ResolutionWatch::weights_about(std::int64_t face) const {
    const Mesh& mesh = problem_.mesh;
    // The narrower cell sets the scale, since the nodes in the wider one cannot show finer detail anyway.
    const double width = std::min(mesh.width(face - 1), mesh.width(face));
    std::vector<double> positions;
    for (std::int64_t node = face * r_ - before_; std::ssize(positions) < r_ + 2; ++node) {
        positions.push_back((mesh.position(node / r_, rule_.nodes[node % r_]) - mesh.position(face)) / width);
    }
    return detail_weights(positions);
}

std::vector<FieldDetail> ResolutionWatch::survey(Strip strip, const FieldValues& nodes) const {
    std::vector<FieldDetail> found(nodes.size());
    std::vector<int> watched;
    for (int f = 0; f < std::ssize(nodes); ++f) {
        if (!problem_.model->structure().evolves(f)) continue;
        watched.push_back(f);
        const auto [low, high] = std::minmax_element(nodes[f].begin(), nodes[f].end());
        found[f] = {*low, *high};
    }
    std::vector<double> weights;
    for (std::int64_t face = 1; face * r_ - before_ + r_ + 2 <= strip.count * r_; ++face) {
        if (std::binary_search(faces_at_jumps_.begin(), faces_at_jumps_.end(), strip.first + face)) continue;
        if (weights.empty() || problem_.mesh.unequal) weights = weights_about(strip.first + face);
        for (const int f : watched) {
            const double* const about_face = &nodes[f][face * r_ - before_];
            const double lost = std::abs(std::inner_product(weights.begin(), weights.end(), about_face, 0.0));
            if (lost <= found[f].lost) continue;
            found[f].lost = lost;
            found[f].x = problem_.mesh.position(strip.first + face);
        }
    }
    return found;
}

std::optional<LostResolution> ResolutionWatch::judge(const std::vector<std::vector<FieldDetail>>& strips,
                                                     double t) const {
    std::vector<FieldDetail> whole = strips.front();
    double amplitude = 1;  // In units of the typical sizes, so at least that of the data.
    for (int f = 0; f < std::ssize(whole); ++f) {
        for (const std::vector<FieldDetail>& strip : strips) {
            const FieldDetail& worse = strip[f].lost > whole[f].lost ? strip[f] : whole[f];
            whole[f] = {std::min(whole[f].low, strip[f].low), std::max(whole[f].high, strip[f].high), worse.lost,
                        worse.x};
        }
        amplitude = std::max(amplitude, (whole[f].high - whole[f].low) / problem_.scales.of(f));
    }
    std::optional<LostResolution> worst;
    for (int f = 0; f < std::ssize(whole); ++f) {
        // A field that is passing through 0, or that the waves have left, is not judged by its own faint remains.
        constexpr double faint = 0.25;
        const double range = std::max(whole[f].high - whole[f].low, faint * amplitude * problem_.scales.of(f));
        const double share = whole[f].lost / range;
        if (share > (worst ? worst->share : plain_loss(r_))) worst = LostResolution{f, whole[f].x, t, share};
    }
    return worst;
}

}  // namespace lozenge
