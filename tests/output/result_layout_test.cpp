#include "output/result_layout.hpp"

#include <doctest/doctest.h>

#include "schemes/cell_grid.hpp"

namespace lozenge {
namespace {

struct OnlyNames : Model {
    Structure names;

    [[nodiscard]] const Structure& structure() const override { return names; }
    void potential(const Batch&, double*) const override {}
    void gradient(const Batch&, FieldSet, double* const*) const override {}
    void hessian(const Batch&, double* const*) const override {}
    void derived_field(int, const Batch&, double*) const override {}
    void invariant_density(int, const Batch&, double*) const override {}
};

TEST_CASE("every variable gets its own name, and a name that is free is kept") {
    const auto model = std::make_shared<OnlyNames>();
    model->names = {.fields = {"u", "v", "error_u", "model_error_u"},
                    .K = std::vector<double>(16),
                    .L = std::vector<double>(16),
                    .derived_fields = {"error_w"},
                    .invariants = {"error_v", "momentum", "charge"}};
    const Problem problem{.model = model, .exact = {SpaceTimeFunction{}, SpaceTimeFunction{}, {}, {}}};
    const OutputSettings output{.key = "output", .fields = {"u", "error_u", "model_error_u", "error_w"}};
    const ResultLayout layout =
        result_layout(problem, std::make_shared<CellGrid>(problem.mesh, 2), output, measured_quantities(problem));

    std::string names;
    for (const FieldVariable& field : layout.fields) names += field.name + " ";
    for (const ResultVariable& quantity : layout.quantities) names += quantity.name + " ";
    CHECK(names == "u model_model_error_u model_error_u error_w energy momentum model_error_v charge error_u error_v ");
    CHECK(layout.warnings.size() == 2);
    CHECK(layout.fields.back().derived);
}

}  // namespace
}  // namespace lozenge
