// The seeds go through the same functions that libFuzzer calls. What a fuzzer has found is kept among them.
#include <doctest/doctest.h>

#include <filesystem>
#include <string>

#include "base/whole_file.hpp"
#include "readers.hpp"

namespace lozenge::fuzz {
namespace {

TEST_CASE("each seed named good is accepted, and each other seed is refused") {
    const std::filesystem::path seeds = LOZENGE_SOURCE_DIR "/tests/fuzz/seeds";
    for (const Reader& reader : readers) {
        int counts[2] = {};
        for (const auto& entry : std::filesystem::directory_iterator(seeds / reader.name)) {
            const std::string seed = entry.path().string();
            CAPTURE(seed);
            const bool is_good = entry.path().filename().string().starts_with("good-");
            CHECK(reader.accepts(read_whole_file(seed)) == is_good);
            ++counts[is_good ? 1 : 0];
        }
        CHECK((counts[0] > 0 && counts[1] > 0));
    }
}

}  // namespace
}  // namespace lozenge::fuzz
