// All that the ABI asks of an instance, worked out from an author's model.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lozenge/detail/gradient.hpp"
#include "lozenge/detail/slopes.hpp"
#include "lozenge/detail/trace.hpp"

namespace lozenge::sdk {

template <template <class> class Model, class Fields = std::make_index_sequence<field_count<Model>>>
class ModelEvaluator;

template <template <class> class Model, std::size_t... f>
class ModelEvaluator<Model, std::index_sequence<f...>> {
public:
    static std::vector<Declaration> declarations() { return declared().declarations; }

    [[gnu::cold]] explicit ModelEvaluator(const LozengeSetup& setup) {
        const Declarer declarer = declared();
        if (declarer.declarations.size() > max_parameters) throw std::length_error("It has more than 64 parameters.");
        for (const Declaration& declaration : declarer.declarations) {
            settings_.emplace_back(setup.parameters[settings_.size()], declaration.parameter.name);
        }
        require_dimensions(setup, declarer.least_dimensions);
        description_.axes = dimensions_of(setup);
        equation_at<Real>({}, 0).describe(description_);
        if (description_.fields.size() != n) throw std::invalid_argument("S must have one argument per field.");
        const LozengeFieldSet varying = trace_dependence(declarer);
        if constexpr (!hessian_by_hand) find_constant_entries(description_.nonlinear | varying);
        // A model that gives L_y or L_z itself has just those axes.
        const bool has_other_axes = description_.dimensions() > 1 && description_.dimensions() != description_.axes;
        if (description_.axes > 1 && !description_.slopes.empty() && !has_other_axes) {
            copy_slopes(description_.nonlinear | varying);
        }
        bool per_point = declarer.reads_x || declarer.reads_t;
        for (const Setting& setting : settings_) per_point = per_point || setting.varies;
        gradient_ = Gradient<Model>(settings_, setup.cpu, per_point);
    }

    [[nodiscard]] const Layout& layout() const { return description_; }

    void potential(const LozengeBatch& batch, double* values) const {
        evaluate(batch, values, &Equation<Model, Real>::S);
    }
    void derived_field(std::size_t index, const LozengeBatch& batch, double* values) const {
        evaluate(batch, values, description_.derived_functions[index]);
    }
    void invariant_density(std::size_t index, const LozengeBatch& batch, double* values) const {
        const std::vector<Density>& own = description_.invariant_functions;
        if (index < own.size()) {
            evaluate(batch, values, own[index]);
        } else {
            evaluate(batch, values, momentum_, static_cast<int>(index - own.size()) + 1);
        }
    }
    void gradient(const LozengeBatch& batch, LozengeFieldSet wanted, double* const* gradient) const {
        gradient_(batch, wanted, gradient);
        slopes_.gradient(batch, wanted, gradient);
    }

    void hessian(const LozengeBatch& batch, double* const* hessian) const {
        const std::size_t row_length = n + slopes_.copies();
        for (std::size_t i = 0; i < batch.count; i += 2) {
            const auto entries = hessian_at(batch, i);
            for (std::size_t k = 0; k < n * n; ++k) {
                write(entries[k / n][k % n], batch, i, hessian[k / n * row_length + k % n]);
            }
        }
        slopes_.hessian(batch, hessian);
    }

private:
    static constexpr std::size_t n = sizeof...(f);
    template <std::size_t>
    using Field = Real;
    static constexpr bool hessian_by_hand = requires { &Equation<Model, Real>::hessian; };
    using Point = std::array<Real, n>;
    using Density = Real (Equation<Model, Real>::*)(Field<f>...) const;

    static Declarer declared() {
        Equation<Model, Real> equation{};
        Declarer declarer;
        visit_parameters(equation, declarer);
        return declarer;
    }

    // Outside the gradient, points go two at a time. An odd last one goes twice.
    static Real read(const double* values, const LozengeBatch& batch, std::size_t i) {
        return i + 1 < batch.count ? Real::load(values + i) : Real(values[i]);
    }
    static void write(const Real& pair, const LozengeBatch& batch, std::size_t i, double* values) {
        values[i] = pair.v[0];
        if (i + 1 < batch.count) values[i + 1] = pair.v[1];
    }

    template <class T>
    Equation<Model, T> equation_at(const LozengeBatch& batch, std::size_t i) const {
        return make_model<Equation<Model, T>>(settings_.data(), [&](int slot) {
            const double* const values = array_of(batch, slot);
            return values != nullptr ? read(values, batch, i) : Real(constant_of(settings_.data(), slot));
        });
    }

    /// Inlined, this makes GCC warn that a model with no members has no room for a table of virtual functions.
    [[gnu::noinline]] static Real call(const Equation<Model, Real>& equation, Density function, const Point& z) {
        return (equation.*function)(z[f]...);
    }

    /// A function of the fields, in which the slopes along `axis` stand for those along x.
    ///
    /// Along x, the terms that are quadratic in the slopes count for every axis, so that w² becomes |∇u|². Those of
    /// axis a are (F(s_a) + F(−s_a))/2 − F(0).
    [[gnu::noinline]] void evaluate(const LozengeBatch& batch, double* values, Density function, int axis = 0) const {
        const int summed_axes = axis == 0 && function != momentum_ ? slopes_.further_axes() : 0;
        for (std::size_t i = 0; i < batch.count; i += 2) {
            const auto equation = equation_at<Real>(batch, i);
            Point z{read(batch.z[f], batch, i)...};
            const auto with_slopes = [&](int along, double factor) {
                for (std::size_t k = 0; k < slopes_.count(); ++k) {
                    z[slopes_.field(k)] = factor * read(batch.z[slopes_.field(k, along)], batch, i);
                }
                return call(equation, function, z);
            };
            Real value = with_slopes(axis, 1);
            const Real flat = summed_axes > 0 ? with_slopes(0, 0) : Real();
            for (int a = 1; a <= summed_axes; ++a) value += (with_slopes(a, 1) + with_slopes(a, -1)) / 2 - flat;
            write(value, batch, i, values);
        }
    }

    /// A function at a point that is in no way special, with the slopes there multiplied by `factor`.
    [[nodiscard, gnu::cold, gnu::noinline]] double sample(Density function, double factor) const {
        const auto value = [&](std::size_t g) {
            return ((slopes_.fields() >> g & 1) != 0 ? factor : 1) / (1.37 + 0.29 * static_cast<double>(g));
        };
        return call(equation_at<Real>({}, 0), function, {Real(value(f))...}).v[0];
    }

    /// Leaves out the functions that are more than quadratic in the slopes, as their third differences show. What they
    /// would be in several dimensions cannot be told.
    [[gnu::cold]] void keep_quadratic(std::vector<std::string>& names, std::vector<Density>& functions) const {
        std::size_t kept = 0;
        for (std::size_t k = 0; k < functions.size(); ++k) {
            bool is_quadratic = true;
            for (const double step : {1.0, 1e9}) {
                const double outer[] = {sample(functions[k], 2 * step), sample(functions[k], -step)};
                const double inner[] = {sample(functions[k], step), sample(functions[k], 0)};
                const double size = std::abs(outer[0]) + std::abs(outer[1]) + std::abs(inner[0]) + std::abs(inner[1]);
                if (std::abs(outer[0] - outer[1] - 3 * (inner[0] - inner[1])) > 1e-11 * size) is_quadratic = false;
            }
            if (!is_quadratic) continue;
            names[kept].swap(names[k]);
            functions[kept++] = functions[k];
        }
        for (; functions.size() > kept; functions.pop_back()) names.pop_back();
    }

    /// Extends the equation to the job's axes. `variable` holds the fields in which the Hessian is not constant.
    [[gnu::cold]] void copy_slopes(LozengeFieldSet variable) {
        slopes_.extend(description_, description_.slopes, description_.axes);
        const Density S = &Equation<Model, Real>::S;
        if ((slopes_.fields() & variable) != 0 || std::abs(sample(S, 1) - sample(S, -1)) > 0) {
            throw std::invalid_argument(
                "in several dimensions, S must hold its slopes only in products of two, with constant coefficients.");
        }
        const auto entries = hessian_at_ones();
        for (std::size_t j = 0; j < slopes_.count(); ++j) {
            for (std::size_t k = 0; k < slopes_.count(); ++k) {
                slopes_.H(j, k) = entries[slopes_.field(j)][slopes_.field(k)].v[0];
            }
        }
        std::vector<std::string>& invariants = description_.invariants;
        keep_quadratic(description_.derived_fields, description_.derived_functions);
        keep_quadratic(invariants, description_.invariant_functions);
        // Where the axes are alike, the momentum along x gives the others, unless the model has given them.
        bool gives_momenta = false;
        for (const std::string& name : invariants) gives_momenta |= name == "momentum_y" || name == "momentum_z";
        for (std::size_t k = 0; k < invariants.size() && slopes_.is_isotropic() && !gives_momenta; ++k) {
            if (invariants[k] == "momentum") momentum_ = description_.invariant_functions[k];
        }
        for (int axis = 1; momentum_ != nullptr && axis < description_.axes; ++axis) {
            const std::string name = axis == 1 ? "momentum_y" : "momentum_z";
            invariants.push_back(name);
        }
    }

    [[gnu::noinline]] std::array<Point, n> hessian_at(const LozengeBatch& batch, std::size_t i) const {
        const Point z{read(batch.z[f], batch, i)...};
        if constexpr (hessian_by_hand) {
            return equation_at<Real>(batch, i).hessian(z[f]...);
        } else {
            using First = Dual<Real>;
            using Second = Dual<First>;
            const auto equation = equation_at<Second>(batch, i);
            std::array<Point, n> entries = constant_entries_;
            for (std::size_t a = 0; a < n; ++a) {
                for (std::size_t b = a; b < n; ++b) {
                    if (is_constant_[a][b]) continue;
                    const Second S = equation.S(Second::variable(First::variable(z[f], f == b), f == a)...);
                    entries[a][b] = entries[b][a] = S.slope.slope;
                }
            }
            return entries;
        }
    }

    [[nodiscard]] std::array<Point, n> hessian_at_ones() const {
        const double one = 1;
        const double* const z[] = {((void)f, &one)...};
        return hessian_at({sizeof(LozengeBatch), 1, z}, 0);
    }

    /// An entry of the Hessian is the same everywhere unless both of its fields are `variable`.
    void find_constant_entries(LozengeFieldSet variable) {
        constant_entries_ = hessian_at_ones();
        for (std::size_t a = 0; a < n; ++a) {
            for (std::size_t b = 0; b < n; ++b) {
                const LozengeFieldSet both = LozengeFieldSet{1} << a | LozengeFieldSet{1} << b;
                is_constant_[a][b] = (variable & both) != both && std::isfinite(constant_entries_[a][b].v[0]);
            }
        }
    }

    /// The form of S, with one slot marked.
    [[nodiscard, gnu::cold]] Trace trace(int marked) const {
        const auto equation = make_model<Equation<Model, Trace>>(settings_.data(), [&](int slot) {
            const bool varies = slot == marked || slot < 0 || settings_[slot].varies;
            return varies ? Trace::coefficient(slot == marked) : Trace(settings_[slot].number);
        });
        return equation.S(Trace::field(f)...);
    }

    /// Returns the fields touched by what varies from point to point.
    LozengeFieldSet trace_dependence(const Declarer& declarer) {
        const auto touched = [&](int slot) { return trace(slot).touched.value_or(0); };
        const int parameter_count = static_cast<int>(settings_.size());
        description_.nonlinear = trace(parameter_count).terms[Trace::higher].value_or(0);
        // The host passes x and t only if they touch some field.
        const auto at_least_one = [](LozengeFieldSet fields) { return fields != 0 ? fields : 1; };
        description_.touched_by_x =
            declarer.reads_x ? at_least_one(touched(slot_of_x) | touched(slot_of_y) | touched(slot_of_z)) : 0;
        description_.touched_by_t = declarer.reads_t ? at_least_one(touched(slot_of_t)) : 0;
        LozengeFieldSet varying = description_.touched_by_x | description_.touched_by_t;
        description_.touched_by_parameter.assign(parameter_count, LOZENGE_ALL_FIELDS);
        for (int p = 0; p < parameter_count; ++p) {
            if ((declarer.declarations[p].parameter.flags & LOZENGE_MAY_VARY) == 0) continue;
            description_.touched_by_parameter[p] = touched(p);
            if (settings_[p].varies) varying |= description_.touched_by_parameter[p];
        }
        return varying;
    }

    std::vector<Setting> settings_;
    Description<Equation<Model, Real>, Field<f>...> description_;
    std::array<Point, n> constant_entries_;
    bool is_constant_[n][n] = {};
    Gradient<Model> gradient_;
    Slopes slopes_;
    Density momentum_ = nullptr;  ///< If the momenta along y and z are made from it. They follow the other invariants.
};

}  // namespace lozenge::sdk
