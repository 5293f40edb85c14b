#include <complex>

#include "job/samples.hpp"
#include "workspace.hpp"

namespace lozenge {
namespace {

using input::Part;
using ComplexValues = std::vector<std::complex<double>>;

ComplexValues both_parts(input::SampleRequest request) {
    request.part = Part::real;
    const input::Samples real = input::read_samples(request);
    request.part = Part::imaginary;
    const input::Samples imaginary = input::read_samples(request);
    CHECK(real.x == std::vector<double>{0, 1.5});
    CHECK(imaginary.x == real.x);
    return {{real.values.at(0), imaginary.values.at(0)}, {real.values.at(1), imaginary.values.at(1)}};
}

struct TableFolder : Workspace {
    [[nodiscard]] std::filesystem::path saved(const std::string& table) const {
        write("data.csv", table);
        return folder / "data.csv";
    }
};

const ComplexValues saved_values{{1.5, -100}, {0, 2e-3}};

TEST_CASE_FIXTURE(TableFolder, "a complex table reads the same however it was saved") {
    for (const std::string table :
         {"x,psi_re,psi_im\n0,1.5,-100\n1.5,0,2e-3\n", "x,psi,psi_im,psi_re\n0,7,-100,1.5\n1.5,7,2e-3,0\n",
          "x;Re(psi);Im(psi)\n1,5;0;0,002\n0;1,5;-100\n", "# x PSI_real PSI_imag\n0 1.5 -100\n1.5 0 2e-3\n",
          "# x psi\n (0e+00+0e+00j)  (1.5e+00-1e+02j)\n (1.5e+00+0e+00j)  (0e+00+2e-03j)\n",
          "# x,psi\n (0+0j), (1.5+-100j)\n (1.5+0j), (-0+2e-03j)\n", "x,psi\n0,(1.5-100j)\n1.5,0.002j\n",
          "x psi\n0 1.5-100i\n1.5 0+0.002i\n", "x;psi\n0;1,5−100i\n1,5;0,002i\n",
          "x,psi\n0,1.5 - 100.*I\n1.5,0. + 2.*^-3*I\n", "x\tpsi\n0\t1.5 - 100.0im\n1.5\t0.0 + 0.002im\n",
          "x psi\n0 (1.5,-1.0D2)\n1.5 (0.,2.0D-3)\n", "x,psi\n0,\"(1.5, -100)\"\n1.5,\"(0, 0.002)\"\n"}) {
        CAPTURE(table);
        CHECK(both_parts({saved(table), {"psi"}}) == saved_values);
    }
    CHECK(both_parts({saved("(0+0j) (1.5-100j)\n(1.5+0j) (0+2e-3j)\n"), {"", 2}}) == saved_values);
    CHECK(both_parts({.file = saved("0 -100 1.5\n1.5 2e-3 0\n"),
                      .column = {"", 3},
                      .imaginary_column = input::Column{"", 2}}) == saved_values);
    CHECK(both_parts({saved("x,psi\n0,3\n1.5,4\n"), {"psi"}}) == ComplexValues{3, 4});
    CHECK(both_parts({saved("x,psi\n0,3\n1.5,4i\n"), {"psi"}}) == ComplexValues{3, {0, 4}});
}

TEST_CASE_FIXTURE(TableFolder, "a complex table that is in doubt is refused") {
    const std::tuple<std::string, input::Column, const char*> cases[] = {
        {"x,psi,psi_im\n0,1,2\n1.5,3,4\n", {"psi"}, "could be the whole field or its real part"},
        {"x,p,q\n0,1,2\n1.5,3,4\n", {"psi"}, R"("column": ["p", "q"])"},
        {"x,psi_re\n0,1\n1.5,3\n", {"psi"}, "no column \"psi\""},
        {"x,psi_re,psi_im\n0,1,2i\n1.5,3,4i\n", {"psi"}, "where a real one is needed"},
        {"x,psi\n1i,1+2i\n1.5,3\n", {"psi"}, "row 2: \"1i\" is a complex number"},
        {"x,psi\n0,(1+nanj)\n1.5,3\n", {"psi"}, "not finite"},
        {"x,psi\n0,1+2k\n1.5,3\n", {"psi"}, "not a finite number"},
        {"x,psi\n0,(1,2)\n1.5,(3,4)\n", {"psi"}, "split among cells"},
        {"x psi\n0 1 + 2i\n1.5 3 - 4i\n", {"psi"}, "split among cells"},
        {"0 1 + 2i\n1.5 3 - 4i\n", {"", 2}, "split among cells"},
        {"0 1 +2i\n1.5 3 -4i\n", {"", 2}, "split among cells"}};
    for (const auto& [table, column, cause] : cases) {
        std::string message = "accepted";
        try {
            (void)both_parts({saved(table), column});
        } catch (const Refusal& refusal) {
            message = refusal.what();
        }
        CAPTURE(message);
        CHECK(message.find(cause) != std::string::npos);
    }
}

}  // namespace
}  // namespace lozenge
