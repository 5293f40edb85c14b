#include "schemes/diamond/fast/mirror.hpp"

namespace lozenge {
namespace {

/// Depth-first search over involutions. A sign of 0 marks a field that has no image yet.
struct MirrorSearch {
    Matrix K, L, H;
    FieldSet reads, writes;
    Reflection images;
    int tries_left = 20000;

    [[nodiscard]] bool fits(int f) const {
        const int image = images[f].index;
        if (contains(reads, f) != contains(reads, image) || contains(writes, f) != contains(writes, image))
            return false;
        for (int g = 0; g < K.rows(); ++g) {
            const int sign = images[f].sign * images[g].sign;
            const int other = images[g].index;
            if (sign != 0 && (sign * K(image, other) != K(f, g) || sign * L(image, other) != -L(f, g) ||
                              sign * H(image, other) != H(f, g) || sign * H(other, image) != H(g, f))) {
                return false;
            }
        }
        return true;
    }

    bool extend(int f) {
        if (f == K.rows()) return true;
        if (images[f].sign != 0) return extend(f + 1);
        for (int partner = f; partner < K.rows(); ++partner) {
            if (images[partner].sign != 0) continue;
            for (const int sign : {1, -1}) {
                images[f] = {partner, sign};
                images[partner] = {f, sign};
                if (--tries_left > 0 && fits(f) && fits(partner) && extend(f + 1)) return true;
                images[f].sign = images[partner].sign = 0;
            }
        }
        return false;
    }
};

}  // namespace

Reflection find_mirror(const Forcing& forcing, const Matrix& jacobian) {
    const Structure& structure = forcing.problem().model->structure();
    MirrorSearch search{square_matrix(structure.K), square_matrix(structure.L),          jacobian, forcing.reads(),
                        forcing.writes(),           Reflection(structure.size(), {0, 0})};
    return search.extend(0) ? search.images : Reflection{};
}

}  // namespace lozenge
