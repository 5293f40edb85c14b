#include <doctest/doctest.h>

#include <Eigen/Core>

namespace lozenge {
namespace {

TEST_CASE("Eigen takes the same sizes of cache on every processor, and so sums in the same order") {
    CHECK(Eigen::l1CacheSize() == 32 << 10);
    CHECK(Eigen::l2CacheSize() == 256 << 10);
    CHECK(Eigen::l3CacheSize() == 2 << 20);
}

}  // namespace
}  // namespace lozenge
