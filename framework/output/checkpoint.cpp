#include "output/checkpoint.hpp"

#include <cerrno>
#include <cstring>
#include <fstream>

#include "base/error.hpp"
#include "base/packing.hpp"

namespace lozenge {

static_assert(packing::is_field_by_field<Checkpoint>(), "Each struct in a checkpoint must list its members.");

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
    std::string header = pack(checkpoint);
    if (!checkpoint.derivations.empty()) header += pack(checkpoint.derivations);
    put(pack(header));  // As a string, after its length.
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

}  // namespace lozenge
