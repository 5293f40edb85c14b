#include <algorithm>

#include "base/error.hpp"
#include "base/packing.hpp"
#include "base/whole_file.hpp"
#include "output/checkpoint.hpp"

namespace lozenge {
namespace {

constexpr std::int64_t checksum_bytes = 64;
constexpr std::int64_t word_bytes = 8;

}  // namespace

CheckpointReader::CheckpointReader(const std::filesystem::path& file) : name_(file.string()) {
    require_regular_file(file);
    const auto size = static_cast<std::int64_t>(file_size(file));
    file_.reset(std::fopen(file.c_str(), "rbe"));
    if (!file_ || take(std::ssize(checkpoint_magic)) != checkpoint_magic) reject("is not a checkpoint of Lozenge");
    if (const auto found = unpack<std::int64_t>(take(word_bytes)); found != checkpoint_version) {
        reject(fmt::format("has format {}, and this version of Lozenge reads format {}", found, checkpoint_version));
    }

    std::rewind(file_.get());
    Sha256 hash;
    constexpr std::int64_t piece = 1 << 16;
    for (std::int64_t left = size - checksum_bytes; left > 0; left -= piece) hash.add(take(std::min(left, piece)));
    if (take(checksum_bytes) != hash.finish()) reject("is damaged: its checksum is wrong");

    std::fseek(file_.get(), std::ssize(checkpoint_magic) + word_bytes, SEEK_SET);
    const auto header_bytes = unpack<std::int64_t>(take(word_bytes));
    const std::int64_t room = size - checksum_bytes - std::ftell(file_.get());  // For the header and the values.
    if (header_bytes < 0 || header_bytes > room) reject("is damaged: its size is wrong");
    const std::string header = take(header_bytes);
    std::string_view unread = header;
    try {
        packing::take(unread, checkpoint_);
        if (!unread.empty()) packing::take(unread, checkpoint_.derivations);
    } catch (const Failure&) {
        reject("is damaged: its header is cut short");
    }
    values_start_ = std::ftell(file_.get());
    const std::int64_t value_bytes = room - header_bytes;
    if (!unread.empty() || value_bytes % word_bytes != 0 || checkpoint_.value_count != value_bytes / word_bytes) {
        reject("is damaged: its size is wrong");
    }
}

void CheckpointReader::reject(const std::string& reason) const {
    refuse("{}: {}. Put back a good copy, or remove it to run the job again from its start.", name_, reason);
}

std::string CheckpointReader::take(std::int64_t size) {
    std::string bytes(size, '\0');
    if (std::fread(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) reject("is damaged: it is cut short");
    return bytes;
}

void CheckpointReader::read(std::int64_t offset, std::span<double> values) {
    std::fseek(file_.get(), values_start_ + offset * word_bytes, SEEK_SET);
    if (std::fread(values.data(), word_bytes, values.size(), file_.get()) == values.size()) return;
    reject("is damaged: it is cut short");
}

}  // namespace lozenge
