// The extension "lozenge.notation", from a model's `describe` to the host.
#include <lozenge/abi.h>

#include <boost/dll/shared_library.hpp>

#include "models.hpp"

namespace lozenge::test {

TEST_CASE("every part of a notation reaches the host") {
    const Notation notation = test_plugin("notated").create({})->structure().notation;
    REQUIRE(notation.complex_fields.size() == 1);
    const auto& [name, real, imaginary] = notation.complex_fields[0];
    CHECK(name + ' ' + real + ' ' + imaginary == "both v w");
    REQUIRE(notation.unknowns.size() == 1);
    CHECK(notation.unknowns[0].name == "u");
    CHECK(notation.unknowns[0].order == 2);
    CHECK(notation.meanings == std::vector<std::string>{"u", "u_t", "w"});
    using enum StartStep::Kind;
    std::vector<StartStep::Kind> kinds;
    std::string steps;
    for (const StartStep& step : notation.start) {
        kinds.push_back(step.kind);
        steps += step.name + '=' + step.of + ' ';
    }
    CHECK(kinds == std::vector{formula, derivative, potential, integral, inverse_laplacian});
    REQUIRE(steps == "v=u_t w=u a=u b=w c=w ");
    CHECK(notation.start[1].orders == std::array{1, 0, 0});
    REQUIRE(notation.damped.size() == 1);
    CHECK(notation.damped[0].name + ' ' + notation.damped[0].field == "u_t v");
    CHECK(notation.damped[0].factor == 2);
    CHECK(notation.weights == std::vector<std::string>{"1 + cos(x)^2"});
}

TEST_CASE("a notation that breaks the rules is refused") {
    const std::pair<const char*, const char*> faults[] = {{"taken", R"(a complex field cannot be called "w")"},
                                                          {"part", R"(the part "q", which is no field)"},
                                                          {"no unknown", "Declare its unknowns"},
                                                          {"unknown", R"(the unknown "f" is no field)"},
                                                          {"order", "the order 17 in time"},
                                                          {"twice", "declared twice"},
                                                          {"axis", "the order 1 along y"},
                                                          {"step", R"(cannot be called "x")"},
                                                          {"kind", "of the kind 99"},
                                                          {"damped", R"(acts on "u_t", which is no field)"},
                                                          {"factor", "the factor 0"}};
    const Plugin plugin = test_plugin("notated");
    for (const auto& fault : faults) {
        check_mentions(refusal_of([&] { return plugin.create({{"fault", text(fault.first)}}); }), fault.second);
    }
}

TEST_CASE("a host that reads no notation gets no model with steps of the start") {
    const auto objection = [](const Plugin& plugin) {
        const boost::dll::shared_library library(plugin.description().file);
        const LozengePlugin* const table = library.get<const LozengePlugin*()>("lozenge_plugin")();
        std::vector<const LozengeValue*> defaults(table->parameter_count);
        for (std::size_t p = 0; p < defaults.size(); ++p) defaults[p] = table->parameters[p]->default_value;
        const LozengeSetup setup{.size = sizeof(LozengeSetup), .parameters = defaults.data()};
        LozengeError error{};
        if (const LozengeInstance* const instance = table->create(&setup, &error)) table->destroy(instance);
        return std::string(error.message);
    };
    CHECK(objection(shipped_plugin("nls")).empty());
    check_mentions(objection(test_plugin("notated")), "Use a later version of Lozenge");
}

TEST_CASE("the slopes of psi are complex along every axis, and an older plugin has no notation") {
    const Notation notation = shipped_plugin("nls").create({}, {}, 3)->structure().notation;
    std::string names;
    for (const auto& [name, real, imaginary] : notation.complex_fields)
        names.append(name).append("=").append(real).append(",").append(imaginary).append(" ");
    CHECK(names == "psi=p,q psi_x=px,qx psi_y=py,qy psi_z=pz,qz ");
    CHECK(notation.unknowns.empty());
    CHECK(test_plugin("plain-c").create({})->structure().notation.complex_fields.empty());
}

}  // namespace lozenge::test
