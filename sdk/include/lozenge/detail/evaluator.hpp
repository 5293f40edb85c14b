// All that the ABI asks of an instance, worked out from an author's model.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lozenge/detail/gradient.hpp"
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
        equation_at<Real>({}, 0).describe(description_);
        if (description_.fields.size() != n) throw std::invalid_argument("S must have one argument per field.");
        const LozengeFieldSet varying = trace_dependence(declarer);
        if constexpr (!hessian_by_hand) find_constant_entries(description_.nonlinear | varying);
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
        evaluate(batch, values, description_.invariant_functions[index]);
    }
    void gradient(const LozengeBatch& batch, LozengeFieldSet wanted, double* const* gradient) const {
        gradient_(batch, wanted, gradient);
    }

    void hessian(const LozengeBatch& batch, double* const* hessian) const {
        for (std::size_t i = 0; i < batch.count; i += 2) {
            const auto entries = hessian_at(batch, i);
            for (std::size_t k = 0; k < n * n; ++k) write(entries[k / n][k % n], batch, i, hessian[k]);
        }
    }

private:
    static constexpr std::size_t n = sizeof...(f);
    template <std::size_t>
    using Field = Real;
    static constexpr bool hessian_by_hand = requires { &Equation<Model, Real>::hessian; };
    using Point = std::array<Real, n>;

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

    void evaluate(const LozengeBatch& batch, double* values, auto function) const {
        for (std::size_t i = 0; i < batch.count; i += 2) {
            write((equation_at<Real>(batch, i).*function)(read(batch.z[f], batch, i)...), batch, i, values);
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

    /// An entry of the Hessian is the same everywhere unless both of its fields are `variable`.
    void find_constant_entries(LozengeFieldSet variable) {
        const double one = 1;
        const double* const z[] = {((void)f, &one)...};
        constant_entries_ = hessian_at({sizeof(LozengeBatch), 1, z}, 0);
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
        description_.touched_by_x = declarer.reads_x ? at_least_one(touched(slot_of_x)) : 0;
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
};

}  // namespace lozenge::sdk
