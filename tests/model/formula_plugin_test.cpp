#include "models.hpp"

namespace lozenge::test {

TEST_CASE("the formula plugin finds its nonlinear fields, and those that x and t touch") {
    CHECK(typed_potential("1 - cos(u)")->structure().nonlinear == 1);
    CHECK(typed_potential("m^2*u^2/2 - 3*u", {{"m", 2}})->structure().nonlinear == 0);
    CHECK(typed_potential("abs(u)")->structure().nonlinear == 1);
    CHECK(typed_pair("p^3 - p*q + q^2")->structure().nonlinear == 1);
    CHECK(typed_pair("p^2*q")->structure().nonlinear == 3);
    CHECK(typed_pair("(p > 0)*q")->structure().nonlinear == 3);

    const Structure driven = typed_pair("x*p + sin(t)*q")->structure();
    CHECK(driven.nonlinear == 0);
    CHECK(driven.touched_by_x == 1);
    CHECK(driven.touched_by_t == 2);
    CHECK(typed_potential("u^2 + x")->structure().touched_by_x != 0);
}

TEST_CASE("constants called v and w keep their values within a potential") {
    const auto model = typed_potential("v*u^2 + w*u", {{"v", 3}, {"w", 5}});
    Points point = random_points(*model, 1);
    point[0][0] = 2, point[0][1] = 7, point[0][2] = 11;
    CHECK(evaluate(*model, gradient_quantity, point) == Columns{{17}, {7}, {-11}});
}

TEST_CASE("a typed equation that is incomplete or ill-formed is refused by the name of the parameter") {
    const Plugin plugin = shipped_plugin("formula");
    const ParameterValue skew = list({list({value(0), value(-1)}), list({text("2/2"), value(0)})});
    const auto refusal = [&](ParameterValues changes) {
        changes.insert({{"fields", list({text("p"), text("q")})}, {"K", skew}, {"L", skew}, {"S", text("p*q")}});
        return refusal_of([&] { return plugin.create(changes); });
    };
    CHECK(refusal({}).empty());
    check_mentions(refusal_of([&] { return plugin.create(); }), "model.parameters.fields: this is missing");
    check_mentions(refusal_of([] { return typed_potential("u) + (v"); }),
                   "model.parameters.potential: \")\" closes nothing");
    check_mentions(refusal_of([] { return typed_potential("u*v"); }), "unknown name \"v\"");
    check_mentions(refusal({{"potential", text("u")}}), "cannot go with \"potential\"");
    check_mentions(refusal({{"S", text("p*r")}}), "model.parameters.S: unknown name \"r\"");
    check_mentions(refusal({{"K", list({value(0), value(1)})}}), "model.parameters.K: give a list of 2 rows");
    check_mentions(refusal({{"L", list({skew.items[0], skew.items[0]})}}), "L[0][1] is -1 and L[1][0] is 0");
    check_mentions(refusal({{"fields", list({})}}), "1 to 64 names");
    check_mentions(refusal({{"fields", list({text("p"), text("p")})}, {"S", value(0)}}), "that name is taken");
}

}  // namespace lozenge::test
