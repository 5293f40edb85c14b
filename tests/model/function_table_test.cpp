// Both users of the table of functions, a compiled plugin and the formula plugin, against independent values.
//
// The figures are from mpmath 1.3.0 at 400 digits, whose `diff` takes differences and knows no rule of ours. Those of
// steps, and of limits at 0 and in the far tails, are exact.
#include <algorithm>
#include <lozenge/detail/function_table.hpp>

#include "models.hpp"

namespace lozenge::test {
namespace {

struct UnaryValues {
    std::string name;
    double x, value, slope, curvature;
};

struct BinaryValues {
    std::string name;
    double p, q, value;
    double gradient[2];
    double hessian[3];  ///< pp, pq and qq.
};

// clang-format off
// NOLINTBEGIN(modernize-use-std-numbers)
const UnaryValues unary_values[] = {
    {"sin", 0.7, 0.644217687237691, 0.7648421872844885, -0.644217687237691},
    {"cos", 0.7, 0.7648421872844885, -0.644217687237691, -0.7648421872844885},
    {"tan", 1.5, 14.101419947171719, 199.85004452649247, 5636.338808658074},
    {"asin", -0.3, -0.3046926540153975, 1.0482848367219182, -0.3455884077105225},
    {"asin", 0.999999, 1.5693821131146521, 707.1069579531425, 353553302.1895767},
    {"acos", 0.3, 1.2661036727794992, -1.0482848367219182, -0.3455884077105225},
    {"acos", -0.999999, 3.1401784399095485, -707.1069579531425, 353553302.1895767},
    {"atan", -2.5, -1.1902899496825317, 0.13793103448275862, 0.09512485136741974},
    {"sinh", -1.2, -1.5094613554121725, 1.8106555673243747, -1.5094613554121725},
    {"cosh", -1.2, 1.8106555673243747, -1.5094613554121725, 1.8106555673243747},
    {"tanh", 0, 0, 1.0, 0},
    {"tanh", 1e-09, 1e-09, 1.0, -2e-09},
    {"tanh", -0.8, -0.664036770267849, 0.559055167732244, 0.7424663759649397},
    {"tanh", 25, 1.0, 7.714999391855671e-22, -1.5429998783711343e-21},
    {"tanh", -100, -1.0, 5.53558610694695e-87, 1.10711722138939e-86},
    {"sech", 0, 1.0, 0, -1.0},
    {"sech", -1e-09, 1.0, 1e-09, -1.0},
    {"sech", 0.8, 0.7476999182374195, -0.4965002388359109, -0.0883110881697918},
    {"sech", -45, 5.725037161098787e-20, 5.725037161098787e-20, 5.725037161098787e-20},
    {"sech", 400, 3.8303391934280114e-174, -3.8303391934280114e-174, 3.8303391934280114e-174},
    {"asinh", -3, -1.8184464592320668, 0.31622776601683794, 0.09486832980505137},
    {"acosh", 1.000001, 0.00141421344446382, 707.1066044390042, -353553479.0251505},
    {"acosh", 3, 1.762747174039086, 0.3535533905932738, -0.13258252147247765},
    {"atanh", -0.3, -0.3095196042031117, 1.098901098901099, -0.7245501750996256},
    {"atanh", 0.999999, 7.254328619247669, 500000.24998574716, 499999999971.1193},
    {"exp", 1.3, 3.6692966676192444, 3.6692966676192444, 3.6692966676192444},
    {"expm1", 1e-09, 1.0000000005000001e-09, 1.000000001, 1.000000001},
    {"expm1", -30, -0.9999999999999064, 9.357622968840175e-14, 9.357622968840175e-14},
    {"log", 0.2, -1.6094379124341003, 5.0, -24.999999999999996},
    {"log1p", 1e-09, 9.999999995e-10, 0.999999999, -0.9999999980000001},
    {"cbrt", 5, 1.709975946676697, 0.11399839644511313, -0.01519978619268175},
    {"erf", -0.6, -0.6038560908479259, 0.7872434317142873, 0.9446921180571447},
    {"erf", 3, 0.9999779095030014, 0.00013925305194674786, -0.0008355183116804871},
    {"sqrt", 0.3, 0.5477225575051661, 0.9128709291752769, -1.5214515486254616},
    {"floor", -1.3, -2, 0, 0},
    {"round", 2.5, 3, 0, 0},
    {"tanh", -1000, -1, 0, 0},
    {"sech", 1000, 0, 0, 0}};

const BinaryValues binary_values[] = {
    {"pow", 1.7, -2.3, 0.29509882538342097, {-0.3992513519893342, 0.1565877736037055},
     {0.775017330332237, -0.03826650229711859, 0.08308989644505332}},
    {"pow", 3, 0, 1.0, {0, 1.0986122886681098},
     {0, 0.3333333333333333, 1.206948960812582}},
    {"atan2", 0.4, -1.1, 2.7928216500058864, {-0.802919708029197, -0.291970802919708},
     {0.46885822366668434, -0.559433107784112, -0.46885822366668434}},
    {"pow", 0, 3, 0, {0, 0}, {0, 0, 0}}};
// NOLINTEND(modernize-use-std-numbers)
// clang-format on

/// The error is relative however small the value is, so a slope that cancels fails. The bound is 16 units of 2⁻⁵²:
/// libmvec allows each function 4, and a second derivative is a product of a few.
void check_close(double found, double exact) {
    CHECK_MESSAGE(std::abs(found - exact) <= 0x1p-48 * std::abs(exact), fmt::format("{} is not {}", found, exact));
}

void check_both_users(const BinaryValues& exact, const std::string& arguments) {
    const auto check = [&](const Model& model, const std::string& user) {
        INFO(exact.name, " at ", exact.p, ", ", exact.q, " in ", user);
        Points point = random_points(model, 1);
        point[0][0] = exact.p;
        point[0][1] = exact.q;
        check_close(evaluate(model, potential_quantity, point)[0][0], exact.value);
        const Columns gradient = evaluate(model, gradient_quantity, point);
        const Columns hessian = evaluate(model, hessian_quantity, point);
        for (const int i : {0, 1}) {
            check_close(gradient[i][0], exact.gradient[i]);
            for (const int j : {0, 1}) check_close(hessian[2 * i + j][0], exact.hessian[i + j]);
        }
    };
    const Plugin compiled = test_plugin("function-table");
    for (const InstructionSet set : usable_instruction_sets()) {
        check(*compiled.create({{"function", text(exact.name)}}, {}, 1, set), "C++");
    }
    check(*typed_pair(exact.name + arguments), "a formula");
}

TEST_CASE("compiled and typed functions have the values, slopes and curvatures of an independent library") {
    for (const auto& [name, x, value, slope, curvature] : unary_values) {
        check_both_users({name, x, 0, value, {slope, 0}, {curvature, 0, 0}}, "(p)");
    }
    for (const BinaryValues& exact : binary_values) check_both_users(exact, "(p, q)");
}

TEST_CASE("every row of the table of functions has independent values") {
#define NAME_OF(name, ...) #name,
    for (const std::string name : {LOZENGE_UNARY_FUNCTIONS(NAME_OF)}) {
        CHECK_MESSAGE(std::ranges::count(unary_values, name, &UnaryValues::name) > 0, name);
    }
    for (const std::string name : {LOZENGE_BINARY_FUNCTIONS(NAME_OF)}) {
        CHECK_MESSAGE(std::ranges::count(binary_values, name, &BinaryValues::name) > 0, name);
    }
#undef NAME_OF
}

}  // namespace
}  // namespace lozenge::test
