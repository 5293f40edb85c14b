// How a model's fields relate to the equation on paper, and the ABI's table for it. abi.h says what each part means.
#pragma once

#include <array>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

#include "lozenge/abi.h"

namespace lozenge::sdk {

struct Notation {
    struct ComplexField {
        std::string name, real, imaginary;
    };
    struct Unknown {
        std::string name;
        std::size_t order;
    };
    struct Step {
        std::string name, of;
        uint32_t kind;
        std::array<uint32_t, 3> orders;
    };
    struct DampedField {
        std::string name, field;
        double factor;
    };

    std::vector<ComplexField> complex_fields;
    std::vector<Unknown> unknowns;
    std::vector<Step> steps;
    std::vector<DampedField> damped_fields;
    std::vector<std::string> meanings;  ///< Of the first so many fields.
    std::vector<std::string> weights;
};

/// Throws if the host would pass over the steps of the start.
[[gnu::cold]] inline void require_reader(const LozengeSetup& setup, const Notation& notation) {
    if (notation.steps.empty() || (setup.extension != nullptr && setup.extension(LOZENGE_NOTATION) != nullptr)) return;
    throw std::invalid_argument("it derives its fields from the initial data. Use a later version of Lozenge.");
}

class NotationTable {
public:
    /// `notation` must outlive this object.
    [[gnu::cold]] NotationTable(const Notation& notation, std::size_t field_count)
        : complex_fields_(notation.complex_fields.size()),
          unknowns_(notation.unknowns.size()),
          steps_(notation.steps.size()),
          damped_fields_(notation.damped_fields.size()),
          meanings_(field_count),
          weights_(notation.weights.size()) {
        if (notation.meanings.size() > field_count) throw std::invalid_argument("it has more meanings than fields.");
        for (std::size_t k = 0; k < complex_fields_.size(); ++k) {
            const auto& [name, real, imaginary] = notation.complex_fields[k];
            complex_fields_[k] = {name.c_str(), real.c_str(), imaginary.c_str()};
        }
        for (std::size_t k = 0; k < unknowns_.size(); ++k) {
            unknowns_[k] = {notation.unknowns[k].name.c_str(), notation.unknowns[k].order};
        }
        for (std::size_t k = 0; k < steps_.size(); ++k) {
            const auto& [name, of, kind, orders] = notation.steps[k];
            steps_[k] = {name.c_str(), of.c_str(), kind, {orders[0], orders[1], orders[2]}};
        }
        for (std::size_t k = 0; k < damped_fields_.size(); ++k) {
            const auto& [name, field, factor] = notation.damped_fields[k];
            damped_fields_[k] = {name.c_str(), field.c_str(), factor};
        }
        for (std::size_t f = 0; f < notation.meanings.size(); ++f) meanings_[f] = notation.meanings[f].c_str();
        for (std::size_t k = 0; k < weights_.size(); ++k) weights_[k] = notation.weights[k].c_str();
        table_ = {.size = sizeof table_,
                  .complex_field_count = complex_fields_.size(),
                  .complex_fields = complex_fields_.data(),
                  .unknown_count = unknowns_.size(),
                  .unknowns = unknowns_.data(),
                  .step_count = steps_.size(),
                  .steps = steps_.data(),
                  .damped_field_count = damped_fields_.size(),
                  .damped_fields = damped_fields_.data(),
                  .meanings = notation.meanings.empty() ? nullptr : meanings_.data(),
                  .weight_count = weights_.size(),
                  .weights = weights_.data()};
    }

    [[nodiscard]] const LozengeNotation& table() const { return table_; }

private:
    std::vector<LozengeComplexField> complex_fields_;
    std::vector<LozengeUnknown> unknowns_;
    std::vector<LozengeStartStep> steps_;
    std::vector<LozengeDampedField> damped_fields_;
    std::vector<const char*> meanings_, weights_;
    LozengeNotation table_{};
};

}  // namespace lozenge::sdk
