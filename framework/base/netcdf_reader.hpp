// A NetCDF file, opened to read. It shows the records that it had when it was opened, even if it grows.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace lozenge {

/// Every function refuses what it cannot read, naming the file.
class NetcdfReader {
public:
    static constexpr int global = -1;  ///< In place of a variable, for attributes of the file.

    struct Variable {
        int id = 0;
        std::string name;
        int type = 0;
        std::vector<int> dimensions;
        std::optional<std::size_t> part{};  ///< 0 or 1 if it stands for one part of a complex variable.
    };

    /// Refuses a file that is cut short.
    explicit NetcdfReader(const std::filesystem::path& file);
    NetcdfReader(const NetcdfReader&) = delete;
    NetcdfReader& operator=(const NetcdfReader&) = delete;
    ~NetcdfReader();

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] std::string name_of(int dimension) const;
    [[nodiscard]] std::size_t length_of(int dimension) const;
    [[nodiscard]] std::vector<Variable> variables() const;
    [[nodiscard]] Variable variable(const std::string& name) const;
    /// One part of a complex variable, to be read like a real one. Nothing unless it is stored as netCDF4 and h5netcdf
    /// do: as a compound of two numbers named r and i, or with a last dimension of length 2 that is named for this.
    [[nodiscard]] std::optional<Variable> complex_part(const Variable& whole, bool imaginary) const;

    /// An attribute that is missing, or of the other kind, is empty.
    [[nodiscard]] std::vector<double> numbers_attribute(int owner, const char* name) const;
    [[nodiscard]] double number_attribute(int owner, const char* name, double fallback) const;
    [[nodiscard]] std::string text_attribute(int owner, const char* name) const;

    /// `count` values from the indices `start` on, along the variable's dimension number `along`.
    /// What was never written, or is marked as missing, is NaN.
    [[nodiscard]] std::vector<double> line(const Variable& source, const std::vector<std::size_t>& start,
                                           std::size_t along, std::size_t count) const;
    /// The same numbers as the file holds them, before `NetcdfEncoding` is applied.
    [[nodiscard]] std::vector<double> stored_line(const Variable& source, const std::vector<std::size_t>& start,
                                                  std::size_t along, std::size_t count) const;

private:
    NetcdfReader() = default;
    void check(int status) const;
    [[nodiscard]] std::optional<int> type_of_parts(int type) const;
    [[nodiscard]] std::size_t least_size() const;
    [[nodiscard]] std::size_t attribute_bytes(int owner, std::size_t word) const;
    [[nodiscard]] std::size_t bytes_of(int type) const;

    std::string name_;
    int id_ = -1;
};

}  // namespace lozenge
