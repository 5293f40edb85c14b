#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/packing.hpp"
#include "memory_file.hpp"
#include "output/checkpoint.hpp"
#include "readers.hpp"

namespace lozenge::fuzz {
namespace {

std::optional<CheckpointReader> open_checkpoint(std::string_view bytes) {
    try {
        return CheckpointReader(MemoryFile(bytes).path());
    } catch (const Refusal&) {
        return std::nullopt;
    }
}

}  // namespace

bool try_checkpoint(std::string_view bytes) {
    (void)open_checkpoint(bytes);  // As it stands, it is a file that was cut short.
    std::optional<CheckpointReader> reader = open_checkpoint(std::string(bytes) + sha256(bytes));
    if (!reader) return false;

    const std::int64_t count = reader->checkpoint().value_count;
    promise(count >= 0 && count < std::ssize(bytes), "The count of values is one that the file can hold.");
    std::vector<double> values(count);
    if (count > 0) reader->read(0, values);
    constexpr std::size_t magic_and_version = 24;
    const std::string state = pack(values).substr(sizeof(std::uint64_t));  // Without its count.
    promise(pack(pack(reader->checkpoint())) + state == bytes.substr(magic_and_version),
            "What was read accounts for every byte of the file.");
    return true;
}

}  // namespace lozenge::fuzz
