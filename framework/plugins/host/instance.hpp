#pragma once

#include <lozenge/abi.h>

#include <memory>
#include <string>

#include "plugins/host/model.hpp"

namespace lozenge {

/// The instance's extension for further axes. Its `size` is 0 if it has none, and is one-dimensional.
[[nodiscard]] LozengeAxes axes_of(const LozengeInstance* instance);

/// A plugin's instance, as a `Model`.
class Instance final : public Model {
public:
    using Owner = std::unique_ptr<const LozengeInstance, void (*)(const LozengeInstance*)>;

    /// Refuses an instance that breaks the ABI's rules.
    Instance(Owner instance, std::string plugin_name, std::size_t parameter_count);

    [[nodiscard]] const Structure& structure() const override { return structure_; }
    void potential(const Batch& batch, double* values) const override;
    void gradient(const Batch& batch, FieldSet wanted, double* const* gradient) const override;
    void hessian(const Batch& batch, double* const* hessian) const override;
    void derived_field(int index, const Batch& batch, double* values) const override;
    void invariant_density(int index, const Batch& batch, double* values) const override;

private:
    template <class Call>
    void evaluate(const char* what, const Batch& batch, const Call& call) const;

    Owner owner_;
    LozengeInstance table_;
    std::string plugin_name_;
    Structure structure_;
};

}  // namespace lozenge
