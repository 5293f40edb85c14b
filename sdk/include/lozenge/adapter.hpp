// Puts a C++ class behind the C ABI. plugin.hpp is built on this. Use it directly for a plugin whose fields are known
// only at run time, or that does its own vectorising. The class has
//
//   static std::vector<Declaration> declarations();
//   explicit Evaluator(const LozengeSetup&);
//   const Layout& layout() const;
//   void potential(const LozengeBatch&, double* values) const;
//   void gradient(const LozengeBatch&, LozengeFieldSet wanted, double* const* gradient) const;
//   void hessian(const LozengeBatch&, double* const* hessian) const;
//   void derived_field(std::size_t index, const LozengeBatch&, double* values) const;
//   void invariant_density(std::size_t index, const LozengeBatch&, double* values) const;
//
// Any of them may throw. The message reaches the user. For several dimensions, look at `dimensions_of(setup)`, and give
// the layout its `L_y` and `L_z`.
#pragma once

#include <cstddef>
#include <cstdio>
#include <cstring>
#include <exception>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "lozenge/abi.h"
#include "lozenge/detail/notation.hpp"

namespace lozenge::sdk {

using Matrix = std::vector<std::vector<double>>;

[[gnu::cold, gnu::noinline]] inline Matrix zeros(std::size_t n) {
    Matrix matrix(n, std::vector<double>(n));
    return matrix;
}

/// All that is known of an instance without evaluating it. abi.h says what each member means.
struct Layout {
    std::vector<std::string> fields;
    Matrix K;
    Matrix L;
    LozengeFieldSet nonlinear = LOZENGE_ALL_FIELDS;
    LozengeFieldSet touched_by_x = LOZENGE_ALL_FIELDS;
    LozengeFieldSet touched_by_t = LOZENGE_ALL_FIELDS;
    std::vector<LozengeFieldSet> touched_by_parameter;  ///< Empty, or one per parameter.
    std::vector<std::string> derived_fields;
    std::vector<std::string> invariants;
    std::vector<std::string> initial_defaults;  ///< Empty, or one per field.
    Matrix L_y = {};                            ///< Empty in one dimension.
    Matrix L_z = {};                            ///< Empty in one or two.
    Notation notation = {};

    [[nodiscard]] int dimensions() const { return !L_z.empty() ? 3 : !L_y.empty() ? 2 : 1; }
};

inline bool knows_of_axes(const LozengeSetup& setup) { return setup.size > offsetof(LozengeSetup, further_axes); }

/// How many dimensions in space the job has.
inline int dimensions_of(const LozengeSetup& setup) {
    return knows_of_axes(setup) ? 1 + static_cast<int>(setup.further_axes) : 1;
}

/// The y (axis 1) or the z (axis 2) of a batch, or null.
inline const double* coordinates_of(const LozengeBatch& batch, int axis) {
    return batch.size > offsetof(LozengeBatch, further) ? batch.further[axis - 1] : nullptr;
}

/// Throws unless the job has at least so many dimensions.
[[gnu::cold]] inline void require_dimensions(const LozengeSetup& setup, int needed) {
    if (needed <= dimensions_of(setup)) return;
    char message[200];
    std::snprintf(message, sizeof message, "its equation needs %d dimensions in space, and the job has %d. %s", needed,
                  dimensions_of(setup),
                  knows_of_axes(setup) ? "Give mesh.domain and mesh.points for each axis."
                                       : "Use a later version of Lozenge, since this one has only x.");
    throw std::invalid_argument(message);
}

[[gnu::cold]] inline void require_square(const Matrix& matrix, std::size_t n, const char* name) {
    bool square = matrix.size() == n;
    for (const auto& row : matrix) square = square && row.size() == n;
    if (square) return;
    char message[100];
    std::snprintf(message, sizeof message, "%s must have %zu rows of %zu entries, one per field.", name, n, n);
    throw std::invalid_argument(message);
}

/// A parameter, with room for its default or example.
struct Declaration {
    LozengeParameter parameter{.size = sizeof(LozengeParameter)};
    LozengeValue value{};                  ///< None, if its kind is 0.
    bool is_example = false;               ///< Whether `value` is an example, and no default.
    std::vector<LozengeValue> items = {};  ///< Of a `value` that is a list.
};

struct Credit {
    const char* authors = nullptr;
    const char* citation = nullptr;
};

/// Runs `action`, and turns an exception into the ABI's error.
template <class Action>
int guarded(LozengeError* error, const Action& action) noexcept {
    try {
        action();
        return 0;
    } catch (const std::exception& exception) {
        std::snprintf(error->message, sizeof error->message, "%s", exception.what());
    } catch (...) {
        std::snprintf(error->message, sizeof error->message, "it threw something that is no std::exception");
    }
    return 1;
}

/// The C arrays that a `LozengeInstance` points to.
class InstanceTables {
public:
    /// `layout` must outlive this object, and this object the `instance`.
    [[gnu::cold]] InstanceTables(const Layout& layout, LozengeInstance& instance)
        : notation_(layout.notation, layout.fields.size()),
          fields_(pointers(layout.fields)),
          derived_fields_(pointers(layout.derived_fields)),
          invariants_(pointers(layout.invariants)),
          initial_defaults_(pointers(layout.initial_defaults)),
          K_(rows(layout.K, "K")),
          L_(rows(layout.L, "L")),
          dependence_{sizeof dependence_, layout.nonlinear, layout.touched_by_x, layout.touched_by_t,
                      layout.touched_by_parameter.empty() ? nullptr : layout.touched_by_parameter.data()} {
        initial_defaults_.resize(fields_.size());
        instance.field_count = static_cast<uint32_t>(fields_.size());
        instance.fields = fields_.data();
        instance.K = K_.data();
        instance.L = L_.data();
        instance.dependence = &dependence_;
        instance.derived_field_count = derived_fields_.size();
        instance.derived_fields = derived_fields_.data();
        instance.invariant_count = invariants_.size();
        instance.invariants = invariants_.data();
        instance.initial_defaults = initial_defaults_.data();
        if (layout.dimensions() > 1) L_y_ = rows(layout.L_y, "L_y");
        if (layout.dimensions() > 2) L_z_ = rows(layout.L_z, "L_z");
        axes_ = {sizeof axes_, static_cast<std::size_t>(layout.dimensions() - 1), {L_y_.data(), L_z_.data()}};
    }

    [[nodiscard]] const void* extension(const char* name) const {
        if (std::strcmp(name, LOZENGE_NOTATION) == 0) return &notation_.table();
        return std::strcmp(name, LOZENGE_AXES) == 0 ? &axes_ : nullptr;
    }

private:
    static std::vector<const char*> pointers(const std::vector<std::string>& names) {
        std::vector<const char*> result(names.size());
        for (std::size_t i = 0; i < names.size(); ++i) result[i] = names[i].c_str();
        return result;
    }

    [[nodiscard]] std::vector<double> rows(const Matrix& matrix, const char* name) const {
        const std::size_t n = fields_.size();
        std::vector<double> entries(n * n);
        require_square(matrix, n, name);
        for (std::size_t k = 0; k < n * n; ++k) entries[k] = matrix[k / n][k % n];
        return entries;
    }

    NotationTable notation_;
    std::vector<const char*> fields_, derived_fields_, invariants_, initial_defaults_;
    std::vector<double> K_, L_, L_y_, L_z_;
    LozengeDependence dependence_;
    LozengeAxes axes_{};
};

template <class Evaluator>
class Adapter {
public:
    /// What `lozenge_plugin` returns.
    static const LozengePlugin* plugin(const char* label, const Credit& credit) noexcept {
        // Never freed, since a plugin is never unloaded and may be used while the process exits.
        static const Table* const table = new Table(label, credit);  // NOLINT(bugprone-unhandled-exception-at-new)
        return &table->plugin;
    }

private:
    struct Table {
        std::vector<Declaration> declarations = Evaluator::declarations();
        std::vector<const LozengeParameter*> parameters{declarations.size()};
        std::vector<std::vector<const LozengeValue*>> lists{declarations.size()};
        LozengePlugin plugin;

        [[gnu::cold]] Table(const char* label, const Credit& credit)
            : plugin{LOZENGE_ABI_VERSION, sizeof plugin,     label,  credit.authors, credit.citation,
                     parameters.size(),   parameters.data(), create, destroy,        nullptr} {
            for (std::size_t p = 0; p < parameters.size(); ++p) {
                auto& [parameter, value, is_example, items] = declarations[p];
                lists[p] = std::vector<const LozengeValue*>(items.size());
                for (std::size_t i = 0; i < items.size(); ++i) lists[p][i] = &items[i];
                value.item_count = items.size();
                value.items = lists[p].data();
                if (value.kind != 0) (is_example ? parameter.example : parameter.default_value) = &value;
                parameters[p] = &parameter;
            }
        }
    };

    explicit Adapter(const LozengeSetup& setup) : evaluator_(setup), tables_(evaluator_.layout(), instance_) {
        require_dimensions(setup, evaluator_.layout().dimensions());
        require_reader(setup, evaluator_.layout().notation);
        instance_.state = this;
        instance_.extension = [](const void* state, const char* name) {
            return static_cast<const Adapter*>(state)->tables_.extension(name);
        };
        instance_.potential = [](const void* state, const LozengeBatch* batch, double* values, LozengeError* error) {
            return guarded(error, [&] { of(state).potential(*batch, values); });
        };
        instance_.gradient = [](const void* state, const LozengeBatch* batch, LozengeFieldSet wanted,
                                double* const* gradient, LozengeError* error) {
            return guarded(error, [&] { of(state).gradient(*batch, wanted, gradient); });
        };
        instance_.hessian = [](const void* state, const LozengeBatch* batch, double* const* out, LozengeError* error) {
            return guarded(error, [&] { of(state).hessian(*batch, out); });
        };
        instance_.derived_field = [](const void* state, std::size_t index, const LozengeBatch* batch, double* values,
                                     LozengeError* error) {
            return guarded(error, [&] { of(state).derived_field(index, *batch, values); });
        };
        instance_.invariant_density = [](const void* state, std::size_t index, const LozengeBatch* batch,
                                         double* values, LozengeError* error) {
            return guarded(error, [&] { of(state).invariant_density(index, *batch, values); });
        };
    }

    static const Evaluator& of(const void* state) { return static_cast<const Adapter*>(state)->evaluator_; }

    static const LozengeInstance* create(const LozengeSetup* setup, LozengeError* error) {
        const LozengeInstance* instance = nullptr;
        guarded(error, [&] { instance = &(new Adapter(*setup))->instance_; });
        return instance;
    }

    static void destroy(const LozengeInstance* instance) { delete static_cast<Adapter*>(instance->state); }

    Evaluator evaluator_;
    LozengeInstance instance_{.size = sizeof(LozengeInstance)};
    InstanceTables tables_;
};

}  // namespace lozenge::sdk

/// Exports `Evaluator`. The name, version and equation are as for LOZENGE_LABEL. Then may come
/// `.authors = "..."` and `.citation = "..."`.
#define LOZENGE_EXPORT(Evaluator, name, version, equation, ...)                        \
    LOZENGE_LABEL(name, version, equation);                                            \
    const LozengePlugin* lozenge_plugin() {                                            \
        return lozenge::sdk::Adapter<Evaluator>::plugin(lozenge_label, {__VA_ARGS__}); \
    }
