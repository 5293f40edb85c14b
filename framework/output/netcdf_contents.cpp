// The part of NetcdfFile that copies the whole of it into a Dataset.
#include <netcdf.h>

#include <array>

#include "base/netcdf_call.hpp"
#include "output/netcdf_file.hpp"

namespace lozenge {

Dataset::Attributes NetcdfFile::attributes_of(int variable) {
    int count = 0;
    check(netcdf_call(nc_inq_varnatts, id_, variable, &count));
    Dataset::Attributes found;
    for (int k = 0; k < count; ++k) {
        std::array<char, longest_name + 1> name{};
        nc_type type = NC_NAT;
        std::size_t length = 0;
        check(netcdf_call(nc_inq_attname, id_, variable, k, name.data()));
        check(netcdf_call(nc_inq_att, id_, variable, name.data(), &type, &length));
        Dataset::Attribute& attribute = found[name.data()];
        if (type == NC_CHAR) {
            char* const characters = attribute.emplace<std::string>(length, ' ').data();
            check(netcdf_call(nc_get_att_text, id_, variable, name.data(), characters));
            continue;
        }
        std::vector<double> values(length);
        check(netcdf_call(nc_get_att_double, id_, variable, name.data(), values.data()));
        if (type == NC_INT) {
            attribute = std::vector<std::int64_t>(values.begin(), values.end());
        } else {
            attribute = std::move(values);
        }
    }
    return found;
}

Dataset NetcdfFile::close_and_read() {
    if (!in_memory_) {
        close();
        return NetcdfFile(path()).contents();
    }
    Dataset held = contents();
    close();
    return held;
}

Dataset NetcdfFile::contents() {
    Dataset dataset{.attributes = attributes_of(global)};
    int variables = 0;
    check(netcdf_call(nc_inq_nvars, id_, &variables));
    for (int id = 0; id < variables; ++id) {
        std::array<char, longest_name + 1> name{};
        nc_type type = NC_NAT;
        int rank = 0;
        check(netcdf_call(nc_inq_var, id_, id, name.data(), &type, &rank, nullptr, nullptr));
        Dataset::Variable& variable = dataset.variables[dataset.order.emplace_back(name.data())];
        variable.attributes = attributes_of(id);

        std::vector<int> dimensions(rank);
        check(netcdf_call(nc_inq_vardimid, id_, id, dimensions.data()));
        Index shape;
        std::size_t size = 1;
        for (const int dimension : dimensions) {
            check(netcdf_call(nc_inq_dim, id_, dimension, name.data(), &shape.emplace_back()));
            dataset.dimensions[variable.dimensions.emplace_back(name.data())] = shape.back();
            size *= shape.back();
        }

        if (type == NC_CHAR) {
            variable.type = Dataset::Variable::Type::text;
            variable.text.resize(size);
            if (size > 0) read(id, Index(rank), shape, variable.text.data());
        } else {
            if (type == NC_INT) variable.type = Dataset::Variable::Type::integer;
            variable.values.resize(size);
            if (size > 0) read(id, Index(rank), shape, variable.values.data());
        }
    }
    return dataset;
}

}  // namespace lozenge
