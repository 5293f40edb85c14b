// The part of NetcdfFile that keeps records whole, through a full disk, a kill and a restart.
#include <fcntl.h>
#include <netcdf.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <utility>

#include "base/netcdf_call.hpp"
#include "base/sha256.hpp"
#include "output/netcdf_file.hpp"

namespace lozenge {

int NetcdfFile::Witness::open(const std::filesystem::path& file) {
    descriptor_ = ::open(file.c_str(), O_WRONLY | O_CLOEXEC);
    return descriptor_ >= 0 ? 0 : errno;
}

int NetcdfFile::Witness::flush() const { return descriptor_ >= 0 ? flush_descriptor(descriptor_) : 0; }

int NetcdfFile::Witness::close() { return descriptor_ < 0 || ::close(std::exchange(descriptor_, -1)) == 0 ? 0 : errno; }

void NetcdfFile::begin_records() {
    if (in_memory_) return;
    sync();
    fixed_bytes_ = static_cast<std::int64_t>(std::filesystem::file_size(path()));
    fit_buffer();
}

// The library holds two neighbouring buffers, and writes them in one call. If they have both the header and new
// records, a kill within that call leaves a count of records that are not there, which readers take for zeros. So the
// buffers are together one page, which is written whole, until new records lie beyond the header's two large ones.
void NetcdfFile::fit_buffer() {
    const auto size = static_cast<std::size_t>(fixed_bytes_ + records_ * record_bytes_);
    const std::size_t wanted = size < 2 * large_buffer ? small_buffer : large_buffer;
    if (in_memory_ || wanted == buffer_bytes_) return;
    sync();
    check(netcdf_call(nc_close, std::exchange(id_, -1)));
    buffer_bytes_ = wanted;
    open_to_write();
}

void NetcdfFile::write_to_record(int variable, std::size_t offset, std::span<const double> values, const Index& shape) {
    unfinished_bytes_ += static_cast<std::int64_t>(values.size_bytes());
    if (shape.size() > 1) return write_stretch(variable, {static_cast<std::size_t>(records_)}, shape, offset, values);
    const std::array<std::size_t, 2> start{static_cast<std::size_t>(records_), offset};
    const std::array<std::size_t, 2> count{1, values.size()};
    check(netcdf_call(nc_put_vara_double, id_, variable, start.data(), count.data(), values.data()));
}

void NetcdfFile::end_record() {
    record_bytes_ = std::exchange(unfinished_bytes_, 0);
    ++records_;
    fit_buffer();
}

std::string NetcdfFile::digest_at(const RecordMark& mark) const {
    const std::int64_t size = std::min<std::int64_t>(mark.record_bytes, 1 << 16);
    std::string bytes(size, '\0');
    std::ifstream file(path(), std::ios::binary);
    file.seekg(mark.fixed_bytes + mark.records * mark.record_bytes - size);
    return file.read(bytes.data(), size) ? sha256(bytes) : "";
}

// A late error does not say which write failed, and readers would take the hole for zeros. So every record since the
// last good flush is dropped.
void NetcdfFile::flush_records() {
    sync();
    const int cause = witness_.flush();
    if (cause != 0) records_ = flushed_records_;
    check(cause);
    flushed_records_ = records_;
}

RecordMark NetcdfFile::mark() {
    flush_records();
    RecordMark made{records_, fixed_bytes_, record_bytes_};
    made.digest = digest_at(made);
    return made;
}

bool NetcdfFile::holds(const RecordMark& mark) const {
    return records_ >= mark.records && !mark.digest.empty() && digest_at(mark) == mark.digest;
}

void NetcdfFile::reopen(const std::optional<RecordMark>& mark) {
    netcdf_call(nc_abort, std::exchange(id_, -1));
    writable_ = true;
    if (mark) {
        records_ = flushed_records_ = mark->records;
        fixed_bytes_ = mark->fixed_bytes;
        record_bytes_ = mark->record_bytes;
        cut_to_records();
    }
    check(witness_.open(path()));
    open_to_write();
    if (mark) fit_buffer();
}

// The library counts a record from its first value on, and pads the file to match, so a reader would take zeros for
// whatever a full disk refused. Records are written in order, so the size of the file tells how many are whole.
void NetcdfFile::keep_whole_records() noexcept {
    if (id_ < 0) return;
    if (writable_) netcdf_call(nc_sync, id_);
    if (witness_.flush() != 0) records_ = flushed_records_;
    std::error_code error;
    const auto size = static_cast<std::int64_t>(std::filesystem::file_size(path(), error));
    netcdf_call(nc_abort, std::exchange(id_, -1));
    if (error || fixed_bytes_ == 0 || size < fixed_bytes_) return;
    if (records_ > 0) records_ = std::min(records_, (size - fixed_bytes_) / record_bytes_);
    cut_to_records();
}

// The count goes first, so that the header never claims more than the file holds.
void NetcdfFile::cut_to_records() const noexcept {
    std::fstream file(path(), std::ios::in | std::ios::out | std::ios::binary);
    file.seekp(4);  // The count follows the magic number, with its highest byte first.
    for (int byte = wide_ ? 7 : 3; byte >= 0; --byte) file.put(static_cast<char>(records_ >> (8 * byte)));
    file.close();
    std::error_code ignored;
    std::filesystem::resize_file(path(), fixed_bytes_ + records_ * record_bytes_, ignored);
}

}  // namespace lozenge
