#include "output/netcdf_file.hpp"

#include <netcdf.h>

#include <algorithm>
#include <cerrno>
#include <limits>
#include <utility>

#include "base/error.hpp"
#include "base/netcdf_call.hpp"

namespace lozenge {

static_assert(NetcdfFile::global == NC_GLOBAL && NetcdfFile::grows == NC_UNLIMITED);
static_assert(NetcdfFile::longest_name == NC_MAX_NAME);

NetcdfFile::NetcdfFile(const std::filesystem::path& file, std::size_t largest_array, Storage storage)
    : name_(file.string()),
      wide_(largest_array >= std::numeric_limits<std::uint32_t>::max() / sizeof(double)),
      writable_(true),
      in_memory_(storage == Storage::memory) {
    std::size_t buffer_bytes = buffer_bytes_;
    int id = -1;
    const int format = wide_ ? NC_64BIT_DATA : NC_64BIT_OFFSET;
    if (in_memory_) {
        name_ = "the result in memory";
        check(netcdf_call(nc__create, "lozenge-result", NC_DISKLESS | format, 0, &buffer_bytes, &id));
        id_ = id;
        return;
    }
    staged_.emplace(file, true);
    check(netcdf_call(nc__create, path().c_str(), NC_NOCLOBBER | format, 0, &buffer_bytes, &id));
    id_ = id;
    check(witness_.open(path()));
}

// The library takes some relative paths for network addresses, but never a canonical one.
NetcdfFile::NetcdfFile(const std::filesystem::path& file)
    : name_(file.string()), old_path_(std::filesystem::canonical(file)) {
    open(NC_NOWRITE);
    int format = 0;
    int growing = -1;
    std::size_t records = 0;
    check(netcdf_call(nc_inq_format, id_, &format));
    if (format != NC_FORMAT_64BIT_OFFSET && format != NC_FORMAT_64BIT_DATA) check(NC_ENOTNC);
    check(netcdf_call(nc_inq_unlimdim, id_, &growing));
    if (growing >= 0) check(netcdf_call(nc_inq_dimlen, id_, growing, &records));
    wide_ = format == NC_FORMAT_64BIT_DATA;
    records_ = static_cast<std::int64_t>(records);
}

NetcdfFile::~NetcdfFile() { keep_whole_records(); }

void NetcdfFile::open(int mode) {
    std::size_t buffer_bytes = buffer_bytes_;
    int id = -1;
    check(netcdf_call(nc__open, path().c_str(), mode, &buffer_bytes, &id));
    id_ = id;
}

void NetcdfFile::open_to_write() {
    open(NC_WRITE);
    check(netcdf_call(nc_set_fill, id_, NC_NOFILL, nullptr));
}

// A positive status is an errno.
void NetcdfFile::check(int status) {
    if (status == NC_NOERR) return;
    keep_whole_records();
    if (!writable_) {
        refuse("{}: cannot be read as a result: {}. Start again with --force, or choose another name with -o.", name_,
               nc_strerror(status));
    }
    const char* const remedy = status == ENOSPC || status == EDQUOT ? " Free some space, or choose another place."
                               : status == EFBIG ? " Raise the limit on file size (ulimit -f), or choose another place."
                               : status > 0      ? " Choose another place."
                                                 : "";
    fail("{}: cannot be written: {}.{}", name_, nc_strerror(status), remedy);
}

void NetcdfFile::check_name(int status, const std::string& name) {
    if (status == NC_EMAXNAME || status == NC_EBADNAME || status == NC_ENAMEINUSE) {
        refuse("{}: the name \"{}\" cannot be used: {}. Choose another.", name_, name, nc_strerror(status));
    }
    check(status);
}

void NetcdfFile::require_match(bool matches, const std::string& part) const {
    if (!matches) refuse("{}: its \"{}\" is not as this job writes it. Start again with --force.", name_, part);
}

int NetcdfFile::define_dimension(const std::string& name, std::size_t length) {
    int dimension = 0;
    if (is_new()) {
        check_name(netcdf_call(nc_def_dim, id_, name.c_str(), length, &dimension), name);
        return dimension;
    }
    std::size_t found = 0;
    require_match(netcdf_call(nc_inq_dimid, id_, name.c_str(), &dimension) == NC_NOERR, name);
    check(netcdf_call(nc_inq_dimlen, id_, dimension, &found));
    require_match(length == grows || found == length, name);
    return dimension;
}

int NetcdfFile::define_variable(const std::string& name, const std::vector<int>& dimensions, Type type) {
    const nc_type stored = type == Type::real ? NC_DOUBLE : type == Type::integer ? NC_INT : NC_CHAR;
    int variable = 0;
    int rank = static_cast<int>(dimensions.size());
    if (is_new()) {
        check_name(netcdf_call(nc_def_var, id_, name.c_str(), stored, rank, dimensions.data(), &variable), name);
        return variable;
    }
    require_match(netcdf_call(nc_inq_varid, id_, name.c_str(), &variable) == NC_NOERR, name);
    check(netcdf_call(nc_inq_varndims, id_, variable, &rank));
    std::vector<int> found(rank);
    check(netcdf_call(nc_inq_vardimid, id_, variable, found.data()));
    require_match(found == dimensions, name);
    return variable;
}

void NetcdfFile::set_text(int variable, const char* name, std::string_view text) {
    if (is_new()) check(netcdf_call(nc_put_att_text, id_, variable, name, text.size(), text.data()));
}

void NetcdfFile::set_reals(int variable, const char* name, const std::vector<double>& values) {
    if (is_new()) check(netcdf_call(nc_put_att_double, id_, variable, name, NC_DOUBLE, values.size(), values.data()));
}

void NetcdfFile::set_integers(int variable, const char* name, const std::vector<long long>& values) {
    const bool fit = std::all_of(values.begin(), values.end(), std::in_range<int, long long>);
    const nc_type type = fit ? NC_INT : NC_DOUBLE;  // The format has no longer integer.
    if (is_new()) check(netcdf_call(nc_put_att_longlong, id_, variable, name, type, values.size(), values.data()));
}

void NetcdfFile::end_definitions(bool fill) {
    if (!is_new()) return;
    check(netcdf_call(nc_set_fill, id_, fill ? NC_FILL : NC_NOFILL, nullptr));
    check(netcdf_call(nc_enddef, id_));
}

void NetcdfFile::write(int variable, const Index& start, const Index& count, const double* values) {
    check(netcdf_call(nc_put_vara_double, id_, variable, start.data(), count.data(), values));
}

void NetcdfFile::write(int variable, const Index& start, const Index& count, const char* text) {
    check(netcdf_call(nc_put_vara_text, id_, variable, start.data(), count.data(), text));
}

// The library takes only rectangular blocks. A stretch is the rest of a row, then whole rows or planes, and so on.
void NetcdfFile::write_stretch(int variable, const Index& leading, const Index& shape, std::size_t offset,
                               std::span<const double> values) {
    while (!values.empty()) {
        Index start = leading;
        start.resize(leading.size() + shape.size());
        Index count(start.size(), 1);
        std::size_t block = 1;
        std::size_t apart = 1;  // From an index of this dimension to the next.
        for (std::size_t d = shape.size(); d-- > 0; apart *= shape[d]) {
            const std::size_t place = leading.size() + d;
            start[place] = offset / apart % shape[d];
            if (block < apart) continue;  // The block does not span the dimensions after this one.
            count[place] = std::clamp<std::size_t>(values.size() / apart, 1, shape[d] - start[place]);
            block *= count[place];
        }
        write(variable, start, count, values.data());
        offset += block;
        values = values.subspan(block);
    }
}

void NetcdfFile::write_fixed(int variable, std::size_t offset, std::span<const double> values) {
    write(variable, {offset}, {values.size()}, values.data());
}

void NetcdfFile::read(int variable, const Index& start, const Index& count, double* values) {
    check(netcdf_call(nc_get_vara_double, id_, variable, start.data(), count.data(), values));
}

void NetcdfFile::read(int variable, const Index& start, const Index& count, char* text) {
    check(netcdf_call(nc_get_vara_text, id_, variable, start.data(), count.data(), text));
}

std::string NetcdfFile::text(const char* name) const {
    std::size_t length = 0;
    if (netcdf_call(nc_inq_attlen, id_, global, name, &length) != NC_NOERR) return "";
    std::string found(length, ' ');
    return netcdf_call(nc_get_att_text, id_, global, name, found.data()) == NC_NOERR ? found : "";
}

std::optional<double> NetcdfFile::number(const char* name) const {
    const std::vector<double> values = numbers(name);
    return values.size() == 1 ? std::optional(values.front()) : std::nullopt;
}

std::vector<double> NetcdfFile::numbers(const char* name) const {
    std::size_t length = 0;
    if (netcdf_call(nc_inq_attlen, id_, global, name, &length) != NC_NOERR) return {};
    std::vector<double> values(length);
    return netcdf_call(nc_get_att_double, id_, global, name, values.data()) == NC_NOERR ? values
                                                                                        : std::vector<double>();
}

void NetcdfFile::replace_text(const char* name, std::string_view text) {
    check(netcdf_call(nc_put_att_text, id_, global, name, text.size(), text.data()));
    sync();
}

void NetcdfFile::replace_number(const char* name, double value) {
    sync();  // The header is written again, with its count of records.
    check(netcdf_call(nc_put_att_double, id_, global, name, NC_DOUBLE, std::size_t{1}, &value));
    sync();
}

bool NetcdfFile::has_variable(const std::string& name) const {
    int variable = 0;
    return netcdf_call(nc_inq_varid, id_, name.c_str(), &variable) == NC_NOERR;
}

void NetcdfFile::sync() { check(netcdf_call(nc_sync, id_)); }

void NetcdfFile::flush() {
    flush_records();
    if (!in_memory_) flush_to_disk(path().parent_path());
}

void NetcdfFile::close() {
    if (id_ < 0) return;
    flush_records();
    if (unfinished_bytes_ > 0) {
        keep_whole_records();
    } else {
        check(netcdf_call(nc_close, std::exchange(id_, -1)));
    }
    check(witness_.close());
}

}  // namespace lozenge
