#include "output/checkpoint.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "base/error.hpp"
#include "base/packing.hpp"
#include "base/whole_file.hpp"

namespace lozenge {
namespace {

constexpr std::string_view checkpoint_magic = "Lozenge restart\n";
/// It also covers what the numbers of each scheme's `SavedState` mean, which nothing else checks.
constexpr std::int64_t checkpoint_version = 1;
constexpr std::int64_t checksum_bytes = 64;
constexpr std::int64_t word_bytes = 8;

static_assert(sizeof(History) == 11 * word_bytes, "A change to History needs a new version of the checkpoint.");

}  // namespace

std::filesystem::path checkpoint_file(const std::filesystem::path& result) {
    std::error_code absent;
    std::filesystem::path file = is_symlink(result, absent) ? weakly_canonical(result) : result;
    return file += ".checkpoint";
}

bool is_checkpoint(const std::filesystem::path& file) {
    std::error_code absent;
    std::string start(checkpoint_magic.size(), '\0');
    if (is_regular_file(file, absent)) std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
    return start == checkpoint_magic;
}

CheckpointWriter::CheckpointWriter(const std::filesystem::path& file, const Checkpoint& checkpoint)
    : name_(file.string()), staged_(file, true), file_(std::fopen(staged_.path().c_str(), "wbxe")) {
    check(file_ != nullptr);
    put(checkpoint_magic);
    put(pack(checkpoint_version));
    put(pack(pack(checkpoint)));  // As a string, after its length.
}

void CheckpointWriter::check(bool good) const {
    if (good) return;
    fail("{}: cannot be written: {}. Any earlier checkpoint is kept: free some space, and go on with --resume.", name_,
         std::strerror(errno));
}

void CheckpointWriter::put(std::string_view bytes) {
    hash_.add(bytes);
    check(std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
}

void CheckpointWriter::add(std::span<const double> values) {
    put({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

void CheckpointWriter::commit(bool wait_for_name) {
    put(hash_.finish());
    check(std::fclose(file_.release()) == 0);
    flush_to_disk(staged_.path());
    staged_.publish();
    if (wait_for_name) flush_to_disk(staged_.path().parent_path());
}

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
    try {
        checkpoint_ = unpack<Checkpoint>(take(std::clamp<std::int64_t>(header_bytes, 0, size)));
    } catch (const Failure&) {
        reject("is damaged: its header is cut short");
    }
    values_start_ = std::ftell(file_.get());
    if (checkpoint_.value_count != (size - checksum_bytes - values_start_) / word_bytes) {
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
