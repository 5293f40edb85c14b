#include "plugins/host/sample.hpp"

#include <cmath>

#include "base/error.hpp"

namespace lozenge {
namespace {

using Kind = ModelOutput::Kind;

/// Arrays between margins, wide enough to catch a whole vector that is stored past the end.
class FencedArrays {
public:
    FencedArrays(std::size_t arrays, std::size_t count, std::size_t shift)
        : count_(count),
          first_(margin + shift),
          stride_((first_ + count + 2 * margin) / margin * margin),
          storage_(arrays * stride_, std::bit_cast<double>(unwritten_bits)),
          pointers_(arrays) {
        for (std::size_t a = 0; a < arrays; ++a) pointers_[a] = &storage_[a * stride_ + first_];
    }

    [[nodiscard]] const std::vector<double*>& pointers() const { return pointers_; }

    [[nodiscard]] bool fence_is_whole(std::size_t array) const {
        const auto is_whole = [&](std::size_t from, std::size_t end) {
            std::uint64_t changed_bits = 0;
            for (std::size_t k = from; k < end; ++k)
                changed_bits |= std::bit_cast<std::uint64_t>(storage_[array * stride_ + k]) ^ unwritten_bits;
            return changed_bits == 0;
        };
        return is_whole(0, first_) && is_whole(first_ + count_, stride_);
    }

private:
    static constexpr std::size_t margin = 8;
    std::size_t count_, first_, stride_;
    std::vector<double> storage_;
    std::vector<double*> pointers_;
};

/// The points, laid out as a model takes them.
class FencedBatch {
public:
    FencedBatch(const Structure& structure, const Points& points, std::size_t shift)
        : storage_(input_count(structure), points.size(), shift),
          arrays_(storage_.pointers().begin(), storage_.pointers().end()),
          batch_{points.size(), arrays_.data(), arrays_[x_input(structure)], arrays_[t_input(structure)]} {
        for (std::size_t k = 0; k < arrays_.size(); ++k) {
            for (std::size_t i = 0; i < points.size(); ++i) storage_.pointers()[k][i] = points[i][k];
        }
        for (int axis = 1; axis < structure.dimensions(); ++axis) {
            batch_.further[axis - 1] = arrays_[axis_input(structure, axis)];
        }
        const std::size_t first_parameter = parameter_input(structure, 0);
        for (std::size_t k = first_parameter; k < arrays_.size(); ++k) {
            const bool varies = !points.empty() && !std::isnan(points.front()[k]);
            if (varies) {
                batch_.parameters = &arrays_[first_parameter];
            } else {
                arrays_[k] = nullptr;
            }
        }
    }

    [[nodiscard]] const Batch& batch() const { return batch_; }

private:
    FencedArrays storage_;
    std::vector<const double*> arrays_;
    Batch batch_;
};

void call_model(const Model& model, const ModelOutput& quantity, const Batch& batch, double* const* outputs) {
    switch (quantity.kind) {
        case Kind::potential:
            return model.potential(batch, outputs[0]);
        case Kind::gradient:
            return model.gradient(batch, quantity.wanted, outputs);
        case Kind::hessian:
            return model.hessian(batch, outputs);
        case Kind::derived_field:
            return model.derived_field(quantity.index, batch, outputs[0]);
        case Kind::invariant:
            return model.invariant_density(quantity.index, batch, outputs[0]);
    }
}

}  // namespace

std::size_t ModelOutput::size(const Structure& structure) const {
    const std::size_t n = structure.fields.size();
    return kind == Kind::hessian ? n * n : kind == Kind::gradient ? n : 1;
}

std::string ModelOutput::entry_name(const Structure& structure, std::size_t entry) const {
    const std::vector<std::string>& fields = structure.fields;
    if (kind == Kind::gradient) return "dS/d" + fields[entry];
    if (kind == Kind::hessian)
        return fmt::format("d2S/d{} d{}", fields[entry / fields.size()], fields[entry % fields.size()]);
    if (kind == Kind::derived_field) return "the derived field " + structure.derived_fields[index];
    return kind == Kind::invariant ? "the density of " + structure.invariants[index] : "S";
}

std::vector<ModelOutput> outputs_of(const Structure& structure) {
    std::vector<ModelOutput> all{potential_quantity, gradient_quantity, hessian_quantity};
    for (int k = 0; k < std::ssize(structure.derived_fields); ++k) all.push_back({Kind::derived_field, k});
    for (int k = 0; k < std::ssize(structure.invariants); ++k) all.push_back({Kind::invariant, k});
    return all;
}

Inputs inputs_at(const Structure& structure, const Batch& batch, std::size_t point) {
    const auto value = [&](const double* array, double otherwise) {
        return array != nullptr ? array[point] : otherwise;
    };
    Inputs inputs;
    for (int f = 0; f < structure.size(); ++f) inputs.push_back(batch.z[f][point]);
    inputs.push_back(value(batch.x, 0));
    inputs.push_back(value(batch.t, 0));
    for (int axis = 1; axis < structure.dimensions(); ++axis) inputs.push_back(value(batch.further[axis - 1], 0));
    for (std::size_t p = 0; p < structure.touched_by_parameter.size(); ++p) {
        inputs.push_back(value(batch.parameters != nullptr ? batch.parameters[p] : nullptr, NAN));
    }
    return inputs;
}

std::string describe_point(const Structure& structure, const Inputs& point) {
    std::string text;
    for (int f = 0; f < structure.size(); ++f) {
        text += fmt::format("{}{} = {:.9g}", f > 0 ? ", " : "", structure.fields[f], point[f]);
    }
    for (int axis = 0; structure.touched_by_x != 0 && axis < structure.dimensions(); ++axis) {
        text += fmt::format(", {} = {:.9g}", axis_names[axis], point[axis_input(structure, axis)]);
    }
    if (structure.touched_by_t != 0) text += fmt::format(", t = {:.9g}", point[t_input(structure)]);
    return text;
}

Columns evaluate(const Model& model, const ModelOutput& quantity, const Points& points, std::size_t shift) {
    const Structure& structure = model.structure();
    const FencedBatch in(structure, points, shift);
    const FencedArrays out(quantity.size(structure), points.size(), shift);
    call_model(model, quantity, in.batch(), out.pointers().data());

    Columns results;
    results.reserve(out.pointers().size());
    for (const double* const values : out.pointers()) {
        if (!out.fence_is_whole(results.size())) {
            fail("{} is written outside its array, in a batch of {}.", quantity.entry_name(structure, results.size()),
                 points.size());
        }
        results.emplace_back(values, values + points.size());
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
        for (int f = 0; f < structure.size(); ++f) {
            const double now = in.batch().z[f][i];
            if (now == points[i][f] || std::isnan(points[i][f])) continue;
            fail("computing {} changes the input {} from {} to {}.", quantity.entry_name(structure, 0),
                 structure.fields[f], points[i][f], now);
        }
    }
    return results;
}

Columns probe(const Model& model, const ModelOutput& quantity, const Points& points) {
    try {
        return evaluate(model, quantity, points);
    } catch (const Failure&) {
        Columns results(quantity.size(model.structure()), std::vector<double>(points.size(), NAN));
        for (std::size_t i = 0; i < points.size() && points.size() > 1; ++i) {
            const Columns single = probe(model, quantity, {points[i]});
            for (std::size_t entry = 0; entry < results.size(); ++entry) results[entry][i] = single[entry][0];
        }
        return results;
    }
}

}  // namespace lozenge
