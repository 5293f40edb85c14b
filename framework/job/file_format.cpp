#include "job/file_format.hpp"

#include <fstream>
#include <string>
#include <string_view>

#include "base/error.hpp"

namespace lozenge::input {
namespace {

struct ForeignFormat {
    std::string_view signature;
    std::string_view name;
    std::string_view mend;
};

constexpr std::string_view from_numpy = R"(Export it with numpy.savetxt("data.txt", numpy.c_[x, u], header="x u").)";
constexpr std::string_view from_matlab =
    R"(Export it with writetable(table(x(:), u(:), 'VariableNames', {'x', 'u'}), 'data.csv').)";
constexpr std::string_view from_octave =
    R"(Export it with dlmwrite("data.csv", [x(:) u(:)], "precision", 17), and set the key "column" to 2.)";
constexpr std::string_view from_pandas = R"(Load it, and export it with pandas' to_csv("data.csv").)";
constexpr std::string_view by_unpacking = "Unpack it first.";

constexpr ForeignFormat foreign_formats[] = {
    {"\x93NUMPY", "a NumPy array (.npy)", from_numpy},
    {"MATLAB 5.0 MAT-file", "a MATLAB file (.mat)", from_matlab},
    {"MATLAB 7.3 MAT-file", "a MATLAB file (.mat)", from_matlab},
    {"Octave-1-", "in Octave's binary format", from_octave},
    {"PK\3\4", "a zip archive, such as a workbook (.xlsx, .ods) or NumPy's .npz",
     "Save the sheet as CSV, or the arrays with numpy.savetxt."},
    {"\xD0\xCF\x11\xE0", "an Office document, such as a workbook (.xls)", "Save the sheet as CSV."},
    {"\x1F\x8B", "compressed with gzip", "Unpack it first, or if R saved it, export it with write.csv."},
    {"\xFD\x37zXZ", "compressed with xz", by_unpacking},
    {"BZh91AY&SY", "compressed with bzip2", by_unpacking},
    {"\x28\xB5\x2F\xFD", "compressed with zstd", by_unpacking},
    {"PAR1\x15", "a Parquet file", from_pandas},
    {"\x80\x04\x95", "a Python pickle", from_pandas},
    {"\x80\x05\x95", "a Python pickle", from_pandas}};

/// Octave writes one variable below another, each under its name and type.
bool is_octave_text(std::string_view start) {
    const std::size_t name = start.find("# name: ");
    if (name == std::string_view::npos) return false;
    const std::size_t line_end = start.find('\n', name);
    return line_end != std::string_view::npos && start.substr(line_end).starts_with("\n# type: ") &&
           (start.starts_with("# Created by Octave") || start.find("\n# rows: ") != std::string_view::npos);
}

std::string first_bytes(const std::filesystem::path& file) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(file, error)) return "";  // A pipe can be read only once.
    std::string start(512, '\0');
    std::ifstream stream(file, std::ios::binary);
    stream.read(start.data(), std::ssize(start));
    start.resize(stream.gcount());
    return start;
}

}  // namespace

DataFormat data_format_of(const std::filesystem::path& file) {
    const std::string start = first_bytes(file);
    const auto reject = [&](std::string_view name, std::string_view mend) {
        refuse("{}: is {}, and Lozenge reads only text tables and NetCDF. {}", file.string(), name, mend);
    };
    for (const ForeignFormat& format : foreign_formats) {
        if (start.starts_with(format.signature)) reject(format.name, format.mend);
    }
    if (is_octave_text(start)) reject("in Octave's own text format", from_octave);
    for (const char* signature : {"CDF\1", "CDF\2", "CDF\5", "\x89HDF"}) {
        if (start.starts_with(signature)) return DataFormat::netcdf;
    }
    return DataFormat::table;
}

}  // namespace lozenge::input
