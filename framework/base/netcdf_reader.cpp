#include "base/netcdf_reader.hpp"

#include <netcdf.h>

#include <algorithm>
#include <cstring>
#include <lozenge/spelling.hpp>

#include "base/error.hpp"
#include "base/netcdf_call.hpp"
#include "base/netcdf_encoding.hpp"
#include "base/whole_file.hpp"

namespace lozenge {
namespace {

std::size_t padded(std::size_t bytes) { return (bytes + 3) / 4 * 4; }

/// The variable holds the real and the imaginary part of each number side by side.
template <class Number>
int read_part(int file, const NetcdfReader::Variable& source, const std::size_t* start, const std::size_t* counts,
              std::vector<double>& numbers) {
    std::vector<Number> pairs(2 * numbers.size());
    const int status = netcdf_call(nc_get_vara, file, source.id, start, counts, pairs.data());
    for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = pairs[2 * i + source.part.value_or(0)];
    return status;
}

}  // namespace

// By delegating, this constructor has the file closed if it refuses.
NetcdfReader::NetcdfReader(const std::filesystem::path& file) : NetcdfReader() {
    name_ = file.string();
    require_regular_file(file);
    // The library takes some relative paths for network addresses, but never a canonical one.
    const int status = netcdf_call(nc_open, std::filesystem::canonical(file).c_str(), NC_NOWRITE, &id_);
    if (status == NC_ENOTNC)
        refuse("{}: is not a NetCDF file. Give a result of `lozenge run` or `lozenge scan`.", name_);
    check(status);
    if (std::filesystem::file_size(file) < least_size()) {
        refuse("{}: is cut short. Copy it again, or repeat the run that wrote it.", name_);
    }
}

NetcdfReader::~NetcdfReader() {
    if (id_ != -1) netcdf_call(nc_close, id_);
}

void NetcdfReader::check(int status) const {
    if (status == NC_NOERR) return;
    refuse("{}: cannot be read as a result: {}. Check that the file is whole.", name_, nc_strerror(status));
}

std::string NetcdfReader::name_of(int dimension) const {
    char name[NC_MAX_NAME + 1] = {};
    check(netcdf_call(nc_inq_dimname, id_, dimension, name));
    return name;
}

std::size_t NetcdfReader::length_of(int dimension) const {
    std::size_t length = 0;
    check(netcdf_call(nc_inq_dimlen, id_, dimension, &length));
    return length;
}

std::vector<NetcdfReader::Variable> NetcdfReader::variables() const {
    int count = 0;
    check(netcdf_call(nc_inq_nvars, id_, &count));
    std::vector<Variable> all(count);
    for (int id = 0; id < count; ++id) {
        char name[NC_MAX_NAME + 1] = {};
        int rank = 0;
        check(netcdf_call(nc_inq_var, id_, id, name, &all[id].type, &rank, nullptr, nullptr));
        all[id] = {id, name, all[id].type, std::vector<int>(rank)};
        check(netcdf_call(nc_inq_vardimid, id_, id, all[id].dimensions.data()));
    }
    return all;
}

NetcdfReader::Variable NetcdfReader::variable(const std::string& name) const {
    std::vector<std::string> known;
    for (const Variable& candidate : variables()) {
        if (candidate.name == name) return candidate;
        known.push_back(candidate.name);
    }
    refuse("{}: has no variable \"{:.80}\". {}", name_, name, suggest(name, known));
}

/// NC_FLOAT or NC_DOUBLE if the type is a compound of a real and an imaginary part, in that order and with no gaps.
std::optional<int> NetcdfReader::type_of_parts(int type) const {
    std::size_t members = 0;
    if (type <= NC_MAX_ATOMIC_TYPE || netcdf_call(nc_inq_compound_nfields, id_, type, &members) != NC_NOERR ||
        members != 2) {
        return std::nullopt;
    }
    const std::vector<std::string_view> spellings[] = {{"r", "re", "real"}, {"i", "im", "imag"}};
    nc_type types[2] = {};
    for (int k = 0; k < 2; ++k) {
        char name[NC_MAX_NAME + 1] = {};
        std::size_t offset = 0;
        int rank = 0;
        check(netcdf_call(nc_inq_compound_field, id_, type, k, name, &offset, &types[k], &rank, nullptr));
        const bool fits = types[k] == types[0] && (types[k] == NC_FLOAT || types[k] == NC_DOUBLE) && rank == 0 &&
                          offset == k * bytes_of(types[k]) && bytes_of(type) == 2 * bytes_of(types[k]);
        if (!fits || std::ranges::count(spellings[k], std::string_view(name)) == 0) return std::nullopt;
    }
    return types[0];
}

std::optional<NetcdfReader::Variable> NetcdfReader::complex_part(const Variable& whole, bool imaginary) const {
    Variable part = whole;
    part.part = imaginary ? 1 : 0;
    if (const std::optional<int> type = type_of_parts(whole.type)) {
        part.type = *type;
        return part;
    }
    if (whole.dimensions.empty() || length_of(whole.dimensions.back()) != 2) return std::nullopt;
    const std::string last = name_of(whole.dimensions.back());
    if (last != "_pfnc_complex" && last != "complex" && last != "ri") return std::nullopt;
    part.dimensions.pop_back();
    return part;
}

std::vector<double> NetcdfReader::numbers_attribute(int owner, const char* name) const {
    std::size_t length = 0;
    if (netcdf_call(nc_inq_attlen, id_, owner, name, &length) != NC_NOERR) return {};
    std::vector<double> numbers(length);
    if (netcdf_call(nc_get_att_double, id_, owner, name, numbers.data()) != NC_NOERR) numbers.clear();
    return numbers;
}

double NetcdfReader::number_attribute(int owner, const char* name, double fallback) const {
    const std::vector<double> numbers = numbers_attribute(owner, name);
    return numbers.size() == 1 ? numbers.front() : fallback;
}

std::string NetcdfReader::text_attribute(int owner, const char* name) const {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    if (netcdf_call(nc_inq_att, id_, owner, name, &type, &length) != NC_NOERR) return "";
    std::string text;
    if (type == NC_CHAR) {
        text.resize(length);
        check(netcdf_call(nc_get_att_text, id_, owner, name, text.data()));
        text.erase(text.find_last_not_of('\0') + 1);  // Programs in C often store the end of the string too.
    } else if (type == NC_STRING && length == 1) {
        char* stored = nullptr;
        check(netcdf_call(nc_get_att_string, id_, owner, name, &stored));
        if (stored != nullptr) text = stored;
        netcdf_call(nc_free_string, 1, &stored);
    }
    return text;
}

std::vector<double> NetcdfReader::stored_line(const Variable& source, const std::vector<std::size_t>& start,
                                              std::size_t along, std::size_t count) const {
    if (source.type == NC_CHAR || source.type >= NC_STRING) {
        refuse(
            "{}: {} holds no real numbers, but text or a type such as complex numbers. Save each real part of it as "
            "a variable of its own.",
            name_, source.name);
    }
    std::vector<std::size_t> counts(start.size(), 1);
    counts[along] = count;
    std::vector<double> numbers(count);
    nc_type stored_type = source.type;
    if (source.part) check(netcdf_call(nc_inq_vartype, id_, source.id, &stored_type));
    if (stored_type != source.type) {
        const auto read = source.type == NC_FLOAT ? read_part<float> : read_part<double>;
        check(read(id_, source, start.data(), counts.data(), numbers));
        return numbers;
    }
    std::vector<std::size_t> first = start;
    if (source.part) {
        first.push_back(*source.part);
        counts.push_back(1);
    }
    check(netcdf_call(nc_get_vara_double, id_, source.id, first.data(), counts.data(), numbers.data()));
    return numbers;
}

std::vector<double> NetcdfReader::line(const Variable& source, const std::vector<std::size_t>& start, std::size_t along,
                                       std::size_t count) const {
    std::vector<double> numbers = stored_line(source, start, along, count);
    const NetcdfEncoding encoding(*this, source);
    for (double& number : numbers) number = encoding.value_of(number);
    return numbers;
}

/// The bytes that a classic file's header promises, which the library does not check: it reads zeros past the end.
std::size_t NetcdfReader::least_size() const {
    int format = 0;
    int dimensions = 0;
    check(netcdf_call(nc_inq_format, id_, &format));
    if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC) return 0;
    check(netcdf_call(nc_inq_ndims, id_, &dimensions));
    const std::size_t word = format == NC_FORMAT_CDF5 ? 8 : 4;
    std::size_t size = 12 + 3 * word + attribute_bytes(NC_GLOBAL, word);
    for (int dimension = 0; dimension < dimensions; ++dimension) size += 2 * word + padded(name_of(dimension).size());
    for (const Variable& each : variables()) {
        size += (3 + each.dimensions.size()) * word + padded(each.name.size()) + attribute_bytes(each.id, word);
        size += 4 + (format == NC_FORMAT_CLASSIC ? 4 : 8);
        std::size_t data = bytes_of(each.type);
        for (const int dimension : each.dimensions) data *= length_of(dimension);
        size += data;
    }
    return size;
}

std::size_t NetcdfReader::attribute_bytes(int owner, std::size_t word) const {
    int count = 0;
    check(netcdf_call(nc_inq_varnatts, id_, owner, &count));
    std::size_t size = 4 + word;
    for (int k = 0; k < count; ++k) {
        char name[NC_MAX_NAME + 1] = {};
        nc_type type = NC_NAT;
        std::size_t length = 0;
        check(netcdf_call(nc_inq_attname, id_, owner, k, name));
        check(netcdf_call(nc_inq_att, id_, owner, name, &type, &length));
        size += 4 + 2 * word + padded(std::strlen(name)) + padded(length * bytes_of(type));
    }
    return size;
}

std::size_t NetcdfReader::bytes_of(int type) const {
    std::size_t size = 0;
    check(netcdf_call(nc_inq_type, id_, type, nullptr, &size));
    return size;
}

}  // namespace lozenge
