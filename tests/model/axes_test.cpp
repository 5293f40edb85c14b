// Models in several dimensions, against their equations written out by hand.
#include <lozenge/abi.h>

#include <algorithm>
#include <boost/dll/shared_library.hpp>

#include "models.hpp"

namespace lozenge::test {
namespace {

using Names = std::vector<std::string>;

double extra_at(const Model& model, ModelOutput::Kind kind, const std::string& name, const Inputs& point) {
    const Names& names =
        kind == ModelOutput::Kind::invariant ? model.structure().invariants : model.structure().derived_fields;
    const auto found = std::find(names.begin(), names.end(), name);
    REQUIRE_MESSAGE(found != names.end(), name);
    return evaluate(model, {kind, static_cast<int>(found - names.begin())}, {point})[0][0];
}

double density_at(const Model& model, const std::string& name, const Inputs& point) {
    return extra_at(model, ModelOutput::Kind::invariant, name, point);
}

}  // namespace

TEST_CASE("a model given by V gains a slope for each axis, as a typed potential does") {
    for (const auto& model : {shipped_plugin("phi4").create({}, {}, 3),
                              shipped_plugin("formula").create({{"potential", text("(1 - u^2)^2/4")}}, {}, 3)}) {
        const Structure& structure = model->structure();
        CHECK(structure.fields == Names{"u", "v", "w", "wy", "wz"});
        CHECK(structure.nonlinear == 1);
        for (int axis = 0; axis < 3; ++axis) {
            std::vector<double> L(25);
            L[2 + axis] = 1;
            L[5 * (2 + axis)] = -1;
            CHECK(structure.L_along(axis) == L);
        }
        const Inputs point{3, 2, 4, 6, 8, 0, 0, 0, 0, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
        CHECK(evaluate(*model, potential_quantity, {point})[0][0] == 16 + 2 - 8 - 18 - 32);
        CHECK(evaluate(*model, gradient_quantity, {point}) == Columns{{24}, {2}, {-4}, {-6}, {-8}});
        CHECK(density_at(*model, "energy", point) == 16 + 2 + 8 + 18 + 32);
        CHECK(density_at(*model, "momentum", point) == -8);
        CHECK(density_at(*model, "momentum_y", point) == -12);
        CHECK(density_at(*model, "momentum_z", point) == -16);
    }
}

TEST_CASE("squares of slopes count for every axis, and what cannot be extended is left out") {
    const Plugin plugin = test_plugin("two-waves");
    CHECK(plugin.create()->structure().derived_fields == Names{"steepness", "stress", "current"});
    const auto model = plugin.create({{"tilt", value(2)}}, {}, 2);
    CHECK(model->structure().fields == Names{"u1", "v1", "w1", "u2", "v2", "w2", "w1y", "w2y"});
    CHECK(model->structure().derived_fields == Names{"stress", "current"});
    CHECK(model->structure().nonlinear == 9);
    const Inputs point{1, 2, 3, -1, 4, 5, 6, 7, /*x*/ 0.5, /*t*/ 0, /*y*/ 100, NAN, NAN};
    CHECK(extra_at(*model, ModelOutput::Kind::derived_field, "stress", point) == 9 + 25 + 36 + 49);
    CHECK(extra_at(*model, ModelOutput::Kind::derived_field, "current", point) == 5 + 3);
    CHECK(density_at(*model, "charge", point) == 4 + 2);
    CHECK(density_at(*model, "momentum_y", point) == -12 - 28);
    CHECK(evaluate(*model, gradient_quantity, {point}) == Columns{{4}, {2}, {-3}, {-4}, {4}, {-5}, {-6}, {-7}});
}

TEST_CASE("slopes are copied only where that makes Laplacians") {
    const Plugin plugin = test_plugin("slopes");
    CHECK(plugin.create({}, {}, 2)->structure().invariants == Names{"momentum", "momentum_y"});
    const Structure drifting = plugin.create({{"drift", value(3)}}, {}, 2)->structure();
    CHECK(drifting.fields == Names{"ux", "u", "v", "uy"});
    CHECK(drifting.L_along(1) == std::vector<double>{0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -1, 0, 0});
    CHECK(drifting.invariants == Names{"momentum"});

    const auto refusal = [&](const std::string& name, const ParameterValue& given) {
        CHECK(plugin.dimensions({{name, given}}) == std::vector{1});
        return refusal_of([&] { return plugin.create({{name, given}}, {}, 2); });
    };
    check_mentions(refusal("tension", ParameterValue::varying(2)), "with constant coefficients");
    check_mentions(refusal("stiffening", value(1)), "only in products of two");
    check_mentions(refusal("coupling", value(1)), "only in products of two");
    check_mentions(refusal("slope", text("v")), "no derivative of a slope in time");
    check_mentions(refusal("slope", text("w")), "distinct names of its fields");
}

TEST_CASE("the gradient writes only what is wanted") {
    for (const auto* const name : {"nls", "kgs", "sine-gordon"}) {
        const auto model = shipped_plugin(name).create({}, {}, 3);
        const FieldSet wanted = model->structure().nonlinear;
        const Columns gradient = evaluate(*model, {ModelOutput::Kind::gradient, 0, wanted}, random_points(*model, 11));
        for (int f = 0; f < model->structure().size(); ++f) {
            for (const double entry : gradient[f]) CHECK(is_unwritten(entry) == !contains(wanted, f));
        }
    }
}

TEST_CASE("a model reads y with each instruction set, in the tail of a batch too") {
    for (const InstructionSet set : usable_instruction_sets()) {
        const auto model = test_plugin("plane-dirac").create({{"wall", value(3)}}, {}, 2, set);
        CHECK(model->structure().touched_by_x == 15);
        const Points points = random_points(*model, 11);
        const Columns gradient = evaluate(*model, gradient_quantity, points);
        for (std::size_t i = 0; i < points.size(); ++i) {
            const double y = points[i][axis_input(model->structure(), 1)];
            CHECK(gradient[0][i] == doctest::Approx(-(1 + 3 * std::sin(y)) * points[i][0]).epsilon(1e-14));
        }
    }
}

TEST_CASE("y and z are coordinates in a typed equation only where the job has these axes") {
    const Plugin plugin = shipped_plugin("formula");
    const ParameterValues values{{"potential", text("(y + 10*z)*u")}};
    const auto force = [&](const ConstantValues& constants, int dimensions) {
        const auto model = plugin.create(values, constants, dimensions);
        Points point = random_points(*model, 1);
        for (int axis = 1; axis < dimensions; ++axis) point[0][axis_input(model->structure(), axis)] = axis;
        return evaluate(*model, gradient_quantity, point)[0][0];
    };
    CHECK(force({{"y", 5}, {"z", 7}}, 1) == 75);
    CHECK(force({{"z", 7}}, 2) == 71);
    CHECK(force({}, 3) == 21);
    CHECK(plugin.dimensions(values) == std::vector{3});
}

TEST_CASE("a plugin is refused in a dimension that it does not offer") {
    const auto refusal = [](const Plugin& plugin, int dimensions) {
        return refusal_of([&] { return plugin.create({}, {}, dimensions); });
    };
    check_mentions(refusal(test_plugin("plain-c"), 2), "If its model is given by V, rebuild it");
    check_mentions(refusal(shipped_plugin("kdv"), 3), "is one-dimensional, and the job has 3 dimensions");
    check_mentions(refusal(test_plugin("plane-dirac"), 1), "needs 2 dimensions in space, and the job has 1");
    check_mentions(refusal(test_plugin("plane-dirac"), 3), "is two-dimensional, and the job has 3 dimensions");
}

TEST_CASE("a host from before there were further axes gets one dimension or nothing") {
    const auto objection = [](const Plugin& plugin) {
        const boost::dll::shared_library library(plugin.description().file);
        const LozengePlugin* const table = library.get<const LozengePlugin*()>("lozenge_plugin")();
        std::vector<const LozengeValue*> defaults(table->parameter_count);
        for (std::size_t p = 0; p < defaults.size(); ++p) defaults[p] = table->parameters[p]->default_value;
        // What lies beyond `size` is no part of such a host's struct.
        const LozengeSetup setup{
            .size = offsetof(LozengeSetup, further_axes), .parameters = defaults.data(), .further_axes = 1};
        LozengeError error{};
        const LozengeInstance* const instance = table->create(&setup, &error);
        if (instance == nullptr) return std::string(error.message);
        CHECK(instance->field_count == 4);
        table->destroy(instance);
        return std::string();
    };
    CHECK(objection(shipped_plugin("nls")).empty());
    check_mentions(objection(test_plugin("plane-dirac")), "Use a later version of Lozenge");
}

}  // namespace lozenge::test
