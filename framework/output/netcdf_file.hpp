// A classic NetCDF file that is defined once, and then filled in or grown by whole records. Unlike those based on
// HDF5, such a file can be read while it is written, and survives the death of its writer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <lozenge/dataset.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "output/destination.hpp"

namespace lozenge {

/// How far a file had grown, with enough to recognise it again.
struct RecordMark {
    std::int64_t records = 0;
    std::int64_t fixed_bytes = 0;
    std::int64_t record_bytes = 0;
    std::string digest;  ///< Of the last record, or of its end if it is long.

    static auto members(auto& self) { return std::tie(self.records, self.fixed_bytes, self.record_bytes, self.digest); }
};

/// Where a new result is kept.
enum class Storage { disk, memory };

/// Errors name the file: a `Refusal` while an old file is being examined, and a `Failure` otherwise.
class NetcdfFile {
public:
    static constexpr int global = -1;                 ///< In place of a variable, for attributes of the file.
    static constexpr std::size_t grows = 0;           ///< In place of a length, for the dimension that counts records.
    static constexpr std::size_t longest_name = 256;  ///< In bytes: the library's NC_MAX_NAME.
    enum class Type { real, integer, text };
    using Index = std::vector<std::size_t>;

    /// A new file, which appears at `file` only on `publish`. `largest_array` is the most values in a variable or one
    /// record of it. One in memory never touches the disk, and cannot be marked.
    NetcdfFile(const std::filesystem::path& file, std::size_t largest_array, Storage storage = Storage::disk);
    /// An old file, which is only read until `reopen`. Definitions are checked against it, and attributes are ignored.
    explicit NetcdfFile(const std::filesystem::path& file);
    NetcdfFile(const NetcdfFile&) = delete;
    NetcdfFile& operator=(const NetcdfFile&) = delete;
    ~NetcdfFile();

    [[nodiscard]] bool is_new() const { return staged_.has_value() || in_memory_; }
    [[nodiscard]] const std::string& name() const { return name_; }

    int define_dimension(const std::string& name, std::size_t length);
    int define_variable(const std::string& name, const std::vector<int>& dimensions, Type type = Type::real);
    void set_text(int variable, const char* name, std::string_view text);
    void set_reals(int variable, const char* name, const std::vector<double>& values);
    void set_integers(int variable, const char* name, const std::vector<long long>& values);
    /// With `fill`, every variable is first written whole with its _FillValue.
    void end_definitions(bool fill = false);

    /// A block of a variable that does not grow.
    void write(int variable, const Index& start, const Index& count, const double* values);
    void write(int variable, const Index& start, const Index& count, const char* text);
    /// The values from `offset` on, in the order of storage, of the array that lies at the indices `leading` of a
    /// variable, and whose other dimensions are `shape`.
    void write_stretch(int variable, const Index& leading, const Index& shape, std::size_t offset,
                       std::span<const double> values);
    void write_fixed(int variable, std::size_t offset, std::span<const double> values);
    /// Call it after the last `write_fixed` of a new file that grows.
    void begin_records();
    /// Gives a new file its name, in place of any that had it.
    void publish() {
        if (staged_) staged_->publish();
    }

    /// Part of the record in progress. Write the variables in the order of their definition. One that has several
    /// dimensions within a record needs their `shape`.
    void write_to_record(int variable, std::size_t offset, std::span<const double> values, const Index& shape = {});
    void end_record();
    /// Lets readers see all that was written.
    void sync();
    /// Also waits until it is on the disk, and the file's name too.
    void flush();
    /// Leaves the file on the disk with whole records only, even after a write has failed.
    void close();

    /// In an old file, at first, as many as its header claims.
    [[nodiscard]] std::int64_t records() const { return records_; }
    /// First waits until the records are on the disk, so that a mark never counts on any that a late error takes back.
    [[nodiscard]] RecordMark mark();
    [[nodiscard]] bool holds(const RecordMark& mark) const;

    /// A global attribute. Empty if there is none.
    [[nodiscard]] std::string text(const char* name) const;
    [[nodiscard]] std::optional<double> number(const char* name) const;
    [[nodiscard]] std::vector<double> numbers(const char* name) const;
    [[nodiscard]] bool has_variable(const std::string& name) const;
    void read(int variable, const Index& start, const Index& count, double* values);
    void read(int variable, const Index& start, const Index& count, char* text);

    /// All that it holds.
    [[nodiscard]] Dataset contents();
    /// The same, and it is then closed.
    [[nodiscard]] Dataset close_and_read();

    /// Makes an old file writable, after dropping any records beyond the mark.
    void reopen(const std::optional<RecordMark>& mark = std::nullopt);
    /// Overwrites a global attribute of a reopened file with text of the same length, so that no data move.
    void replace_text(const char* name, std::string_view text);
    /// The same for one number, in a new file too.
    void replace_number(const char* name, double value);

private:
    static constexpr std::size_t large_buffer = std::size_t{1} << 16;
    static constexpr std::size_t small_buffer = std::size_t{1} << 11;

    /// A descriptor that stays open while the library writes through its own. A file system such as NFS reports a
    /// failed write only later, to fsync or close on the descriptors that were open. The library never calls the
    /// one, and ignores what the other returns.
    class Witness {
    public:
        Witness() = default;
        Witness(const Witness&) = delete;
        Witness& operator=(const Witness&) = delete;
        ~Witness() { (void)close(); }

        // Each returns an errno, or 0.
        [[nodiscard]] int open(const std::filesystem::path& file);
        [[nodiscard]] int flush() const;
        [[nodiscard]] int close();

    private:
        int descriptor_ = -1;
    };

    [[nodiscard]] Dataset::Attributes attributes_of(int variable);
    void open(int mode);
    void open_to_write();
    void fit_buffer();
    void flush_records();
    void check(int status);
    void check_name(int status, const std::string& name);
    void require_match(bool matches, const std::string& part) const;
    [[nodiscard]] const std::filesystem::path& path() const { return staged_ ? staged_->path() : old_path_; }
    [[nodiscard]] std::string digest_at(const RecordMark& mark) const;
    void keep_whole_records() noexcept;
    void cut_to_records() const noexcept;

    std::string name_;
    std::optional<StagedFile> staged_;
    std::filesystem::path old_path_;
    bool wide_ = false;  ///< CDF-5, with 64-bit counts.
    bool writable_ = false;
    bool in_memory_ = false;
    int id_ = -1;
    Witness witness_;
    std::size_t buffer_bytes_ = large_buffer;
    std::int64_t fixed_bytes_ = 0;
    std::int64_t record_bytes_ = 0;
    std::int64_t unfinished_bytes_ = 0;
    std::int64_t records_ = 0;
    std::int64_t flushed_records_ = 0;  ///< Those that are known to be on the disk.
};

}  // namespace lozenge
