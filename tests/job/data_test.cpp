#include <cmath>
#include <numbers>
#include <random>
#include <tuple>
#include <utility>

#include "numerics/spline.hpp"
#include "workspace.hpp"

namespace lozenge {
namespace {

const Overrides from_table{"initial.u.file=data.csv"};

/// u = x²/2 − 1/4 on [0, 4].
const std::string plain_table = "x,v,u\n0,7,-0.25\n1.5,7,0.875\n3,7,4.25\n4,7,7.75\n";

std::string table_of(double (*function)(double), double first, double spacing, int count) {
    std::string text = "x,u\n";
    for (int i = 0; i < count; ++i) text += fmt::format("{},{}\n", first + i * spacing, function(first + i * spacing));
    return text;
}

template <class Function>
double largest_error(const Function& approximation, double (*exact)(double)) {
    double error = 0;
    for (int i = 0; i <= 1000; ++i) error = std::max(error, std::abs(approximation(i * 0.004) - exact(i * 0.004)));
    return error;
}

double initial_error(const Job& job, double (*exact)(double)) {
    return largest_error([&](double x) { return job.problem.initial[0].value()(x, 0); }, exact);
}

double wave(double x) { return std::sin(std::numbers::pi * x / 2 + 1); }
double winding(double x) { return wave(x) + x; }
double front(double x) { return std::tanh(3 * (x - 2)); }

TEST_CASE_FIXTURE(Workspace, "a table reads the same however it was saved") {
    const std::string rows = plain_table.substr(plain_table.find('\n') + 1);
    const std::string spaced = replaced(plain_table, ",", " ");
    std::vector<std::string> forms = saved_forms(plain_table);
    for (const char* delimiter : {";", "\t", " ", "   ", "\t\t", " \t", " | ", " ; "}) {
        forms.push_back(replaced(plain_table, ",", delimiter));
        forms.push_back(replaced(forms.back(), ".", ","));
    }
    for (const char* header : {"X,V,U\n",
                               "\"x\",\"v, in m/s\",\"u\"\n",
                               "x (m),v [m/s],U (rad)\n",
                               "x,v,u\nm,m/s,rad\n",
                               "# x,v,u\n",
                               "#x v u\n",
                               "x,U,u\n",
                               "sep=,\nx,v,u\n",
                               "u against x\n\nx,v,u\n",
                               "Profile,,\n,,\n1,2,3\nx,v,u\n",
                               "# made on 1.2.2024\n# u vs x\nx,v,u\n# x in m\n",
                               "u vs x\n4\nx,v,u\n",
                               "x,v\xE9,u\n",
                               "# x,v(x,0),u(x,0)\n",
                               "# x v(x, 0) u(x, 0) [m]\n",
                               "# columns: x v u\n",
                               "# Data columns: x, v, u\n",
                               "% X    v (m/s) @ t=0    u (1) @ t=0\n",
                               "x,u(x)^2,u (kg/(m s))\n",
                               "# x v u\n# x = position\n",
                               "# u against x\n# x,v,u\n# u against x\n",
                               "# x v u\n# x v u(x)\n"}) {
        forms.push_back(header + rows);
    }
    forms.insert(forms.end(), {replaced(plain_table, ",", ", "),
                               replaced(plain_table, ",", ",\t"),
                               replaced(plain_table, "\n", ",\n"),
                               replaced(plain_table, "\n", "\n,,\n \n"),
                               replaced(plain_table, ",7,", ",,"),
                               replaced(plain_table, ",7,", ",\"a, \"\"b\"\"\","),
                               replaced(plain_table, "-", "−"),
                               replaced(plain_table, "4.25\n", "4.25  # a note\n"),
                               replaced(" " + spaced, "\n", " \n  "),
                               "# " + spaced,
                               "% " + spaced,
                               "x (m)  v (m/s)  u (rad)\n" + replaced(rows, ",", " "),
                               ",x,u\n0,0,-0.25\n1,1.5,0.875\n2,3,4.25\n3,4,7.75",
                               "x,u\n4,7.75\n3,4.25\n1.5,0.875\n-0.0,-0.25\n",
                               "x,u\n\"0\",\"-0,25\"\n\"1,5\",\"0,875\"\n\"3\",\"4,25\"\n\"4\",\"7,75\"\n",
                               "x u\n0.0D0 -2.5D-1\n+1.5d+00 .875\n0.3+001 4.25E0\n4. 775.0-002\n",
                               "\"x\",\"u\"\n0.,-2.5*^-1\n1.5,8.75*^-1\n3.,4.25\n4.,0.0775*^2\n",
                               " x u\n0 0 -0.25\n1 1.5 0.875\n5 3 4.25\nend 4 7.75\n",
                               "\"x\" \"u\"\n\"1\" 0 -0.25\n\"2\" 1.5 0.875\n\"a b\" 3 4.25\n\"4.5\" 4 7.75\n",
                               "c,x,u\nred,0,-0.25\n\"#ff0000\",1.5,0.875\n# blue,2,9\n#N/A,3,4.25\nx,4,7.75\n",
                               replaced(plain_table, "\n3,", "\n#2,7,9\n# 2,7,9\n%2,7,9\n#,7,9\n#####\n\nx,v,u\n3,"),
                               replaced(spaced, "\n3 ", "\n#t = 0\n#step 2 9\n\n\n# x w u\n3 ") + "# x in metres\n",
                               replaced(spaced, " 7 ", " (7+1j) ")});
    write("data.csv", plain_table);
    const Job clean = load(from_table);
    CHECK(initial_error(clean, [](double x) { return x * x / 2 - 0.25; }) < 1e-14);
    for (const std::string& form : forms) {
        CAPTURE(form);
        write("data.csv", form);
        Job job;
        CHECK_NOTHROW(job = load(from_table));
        CHECK((!job.data_files.empty() && job.data_files[0].digest == clean.data_files[0].digest));
        CHECK(job.warnings.empty());
    }
    write("data.csv", replaced(plain_table, "4.25", "4.26"));
    CHECK(load(from_table).data_files[0].digest != clean.data_files[0].digest);
}

TEST_CASE_FIXTURE(Workspace, "a bad table is refused with the row and the cause") {
    const auto with_row = [](const std::string& row) { return replaced(plain_table, "3,7,4.25", row); };
    const std::pair<std::string, const char*> cases[] = {
        {"", "data.csv: is empty"},
        {"0,1\n4,1\n", "no header names a column x"},
        {"x,u\n", "fewer than two points"},
        {"x,uu\n0,1\n4,1\n", R"(row 1: there is no column "u". Name one with the key "column". Did you mean "uu"?)"},
        {"x,u,u\n0,1,2\n4,1,2\n", "2 columns are named u"},
        {"x v u\n# u against x\n0 1 2\n4 1 2\n", "either this or row 1 could be the header"},
        {"# x v u\n# x u(x) measured\n0 1 2\n4 1 2\n", "row 2: either this or row 1 could be the header"},
        {"# x and u\n# x v w\n0 1 2\n4 1 2\n", "row 2: either this or row 1 could be the header"},
        {"x,v,w\n# u against x\n0,1,2\n4,1,2\n", "row 2: either this or row 1 could be the header"},
        {"x,u(x)^2\n0,1\n4,1\n", R"(there is no column "u")"},
        {"x u (m)*v(x)\n0 1\n4 1\n", R"(there is no column "u")"},
        {"x(m)/L,u\n0,1\n4,1\n", "no header names a column x"},
        {"% x  u @ t=0  u @ t=1\n0 1 2\n4 1 2\n", R"(the first two being "u @ t=0" and "u @ t=1")"},
        {"# x u v\n0 1 2\n\n# x v u\n4 2 1\n", R"(row 4: "# x v u" looks like the header of a second block)"},
        {"x,u\n0,1\nx,v\n4,2\n", R"(row 3: "x,v" looks like the header of a second block)"},
        {"# x u\n# t=0\n0 1\n4 1\n\n\n# t=1\n0 2\n4 2\n", R"(a second block begins at row 8, below "# t=1")"},
        {"x u\n4 1\n0 1\n\n4 2\n0 2\n", "a second block begins at row 5, and x = 0 is in both row 3 and row 6"},
        {"u;x\n1;0\n#WERT!;2\n1;4\n", R"(row 3: u is "#WERT!", which is not a finite number)"},
        {"u;x\n#NV;#NV\n1;0\n1;4\n", R"(row 2: x is "#NV")"},
        {"u x\n1 0\n#ЗНАЧ! 2\n1 4\n", "row 3: u is"},
        {"u,x\n1,0\n########,2\n1,4\n", R"(row 3: u is "########")"},
        {"c,x,u\nred,0,1\n#ff0000,2,1\nred,4,1\n", R"(row 3: this could be a comment, or a row whose first cell is)"},
        {"c x u\n#1 0 1\n#2 4 1\n", "row 2: this could be a comment"},
        {"x u\n0 1 2\n4 1 2\n", "row 2: has 3 cells, but the header in row 1 has 2"},
        {" x u\n0 0 2\n1.5 4 2\n", "row 3: has 3 cells, but the header in row 1 has 2"},
        {"\"x\",\"u\"\n\"1\",\"0\",\"2\"\n\"2\",\"4\",\"2\"\n", "row 2: has 3 cells"},
        {"# x u\n (0e+00+0e+00j)  (1e+00-2e-01j)\n", "row 2: \"(0e+00+0e+00j)\" is a complex number"},
        {with_row("3,7,1-2.5i"), "is a complex number"},
        {with_row("3,7,1. + 2.*^-3*I"), "is a complex number"},
        {with_row("3,7,(1.0,2.0)"), "is a complex number"},
        {replaced(std::string(1000, 't'), "t", "t\n") + plain_table, "within the limit of 1000 lines"},
        {"x,u\n0,1e308\n0.1,-1e308\n0.2,1e308\n1,0\n2,0\n3,0\n4,0\n",
         "data.csv: the spline through its points overflows"},
        {"PK\3\4", "is a zip archive"},
        {"# Created by Octave 8\n# name: x\n# type: scalar\n1\n", "is in Octave's own text format"},
        {std::string("a\0\0\0b\0\0\0\xFF\xFF\xFF\xFF"
                     "c\0\0\0",
                     16),
         "is not a text file"},
        {with_row("3,7,"), "data.csv: row 4: the value of u is missing"},
        {with_row(",7,1"), "row 4: the value of x is missing"},
        {with_row("3,4.25"), "row 4: has 2 cells, but the header in row 1 has 3"},
        {"x,u,note\n0,1,\"two\nlines\"\n4,1,\n", "row 3: has a quote with no partner"},
        {with_row("3,7,4,25"), "row 4: has 4 cells"},
        {with_row("3,7,NaN"), R"(row 4: u is "NaN", which is not a finite number)"},
        {with_row("3,7,1e999"), "row 4: u is"},
        {with_row("3,7,4.25 m"), "row 4: u is"},
        {with_row("#N/A,7,1"), "row 4: x is"},
        {with_row("3,7,\"4,250\""), "row 4: \"4,250\" has another decimal mark"},
        {"x\tu\n0\t500\n4\t1,234\n", R"(the mark in "1,234" could be decimal, or group thousands)"},
        {"x;u\n0;500\n4;1.234\n", "could be decimal, or group thousands"},
        {"x;v;u\n1.500,5;0,5;1\n", R"(row 2: x is "1.500,5")"},
        {with_row("1.5,7,1"), "row 4: x = 1.5 is repeated, from row 3"},
        {"x,u\n,1\n0,1\n4,1\n", "row 2: the value of x is missing"},
        {"x,u\nnan,nan\n0,1\n4,1\n", "row 2: x is"},
        {"x\tv\tu\n0\t1\t2\n2\t1\t\n4\t1\t2\n", "row 3: the value of u is missing"},
        {"x v u\n0 1\n2 1 2\n4 1 2\n", "row 2: has 2 cells"},
        {table_of(wave, 0, 0.1, 39), "row 40: the data stop short of the domain [0, 4]: they end at x = 3.8"},
        {table_of(wave, 0.1, 0.1, 39), "row 2: the data stop short"},
        {table_of(wave, 5, 0.1, 40), "they begin at x = 5"}};
    for (const auto& entry : cases) {
        write("data.csv", entry.first);
        check_refusal(from_table, entry.second);
    }
    write("data.csv", table_of(wave, 0, 0.1, 40));
    check_refusal({from_table[0], "boundary.left.u=0"}, "stop short");
    check_refusal({from_table[0], "initial.u.time=1"}, "has no frames");
    check_refusal({"initial.u.file=none.csv"}, "none.csv: cannot be read");
}

TEST_CASE_FIXTURE(Workspace, "columns are chosen by any name, or by number from 1") {
    const std::string rows = plain_table.substr(plain_table.find('\n') + 1);
    const std::string spaced = replaced(rows, ",", " ");
    const std::pair<std::string, Overrides> cases[] = {
        {rows, {"column=3"}},
        {spaced, {"column=3"}},
        {replaced(spaced, ".", ","), {"column=3"}},
        {replaced(rows, ",", "\t"), {"column=3"}},
        {replaced(rows, ",7,", "\t\t"), {"column=2"}},
        {"A title\nr,v,phase\n" + rows, {"column=3"}},
        {"r,v,phase\n" + rows, {"column=phase", "x_column=r"}},
        {"r,v,u\n" + rows, {"x_column=1"}},
        {"u,x\n-0.25,0\n0.875,1.5\n4.25,3\n7.75,4\n", {"column=1"}},
        {"x u\n1 0 -0.25\n2 1.5 0.875\n3 3 4.25\n4 4 7.75\n", {"column=3", "x_column=2"}},
        {" x u\n1 0 -0.25\n2 1.5 0.875\n3 3 4.25\n4 4 7.75\n", {"column=3"}},
        {"# x v u\n# x u(x) measured\n" + spaced, {"column=3"}},
        {"# x v u\n# u against x\n" + spaced, {"column=3", "x_column=1"}},
        {"x,v,\"say \"\"hi\"\"\"\n" + rows, {"column=say \"hi\""}},
        {"% X   u (1) @ t=1   u (1) @ t=0\n" + spaced, {"column=u (1) @ t=0"}},
        {"x,3,2\n" + rows, {"column=\"2\""}}};
    const auto choosing = [](const Overrides& keys) {
        Overrides overrides = from_table;
        for (const std::string& key : keys) overrides.push_back("initial.u." + key);
        return overrides;
    };
    for (const auto& entry : cases) {
        CAPTURE(entry.first);
        write("data.csv", entry.first);
        const Job job = load(choosing(entry.second));
        CHECK(initial_error(job, [](double x) { return x * x / 2 - 0.25; }) < 1e-14);
        CHECK(job.warnings.empty());
    }

    const std::tuple<std::string, Overrides, const char*> refusals[] = {
        {rows, {}, "choose the columns by number, counting from 1"},
        {rows, {"column=0"}, "counted from 1"},
        {rows, {"column=1"}, "column 1 holds x"},
        {rows, {"column=2.5"}, "must be a whole number"},
        {rows, {"column=[2]"}, "a column's name in quotes, or its number"},
        {rows, {"column=4"}, "row 1: there is no column 4, but only 3"},
        {plain_table, {"column=4"}, "row 1: there is no column 4, but only 3"},
        {plain_table, {"x_column=r"}, "no header names a column r"},
        {"0,7,\n" + rows, {"column=3"}, "row 1: there is no column 3"},
        {"0,7,oops\n" + rows, {"column=3"}, R"(row 1: column 3 is "oops")"},
        {rows + "5,7\n", {"column=3"}, "row 5: has 2 cells, but row 1 has 3"},
        {"x u\n1 0 1\n2 4 1\n", {"column=2"}, "row 2: has 3 cells"},
        {"# x u v\n0 1 2\n# x v u\n4 2 1\n", {"column=2", "x_column=1"}, "header of a second block"},
        {"0\t\t1\t2\n4\t\t1\t2\n", {"column=3"}, "row 1: its tabs could line up columns or enclose an empty cell"},
        {"words\n", {"column=2"}, "has no row of numbers"}};
    for (const auto& [text, keys, message] : refusals) {
        write("data.csv", text);
        check_refusal(choosing(keys), message);
    }
    write("data.csv", "0 1 2\n4 5 6\n");
    CHECK(load(choosing({"column=2"})).warnings.at(0).find("transpose") != std::string::npos);
}

TEST_CASE_FIXTURE(Workspace, "no value, warning or refusal depends on the units of the data") {
    struct Case {
        double (*function)(double);
        double first;
        double spacing;
        int count;
        double jump;
    };
    const auto step = [](double x) { return x > 2 ? 1.0 : 0.0; };
    const Case cases[] = {{wave, 0.05, 0.1, 40, 0}, {winding, 0, 0.1, 40, 4}, {front, 0.01, 0.02, 200, 0},
                          {front, 0, 1, 5, 0},      {step, 0, 0.125, 33, 0},  {wave, 0, 0.1, 38, 0}};
    // The values at 41 points in the original units, and then the count of warnings. A refusal leaves it empty.
    const auto outcome = [&](const Case& data, double x_unit, double u_unit) {
        std::string text = "x,u\n";
        for (int i = 0; i < data.count; ++i) {
            const double x = data.first + i * data.spacing;
            text += fmt::format("{},{}\n", x * x_unit, data.function(x) * u_unit);
        }
        write("data.csv", text);
        std::vector<double> found;
        try {
            const Job job = load({from_table[0], fmt::format("mesh.domain=[0,{}]", 4 * x_unit),
                                  fmt::format("boundary.jump.u={}", data.jump * u_unit)});
            for (int i = 0; i <= 40; ++i)
                found.push_back(job.problem.initial[0].value()(0.0999 * i * x_unit, 0) / u_unit);
            found.push_back(static_cast<double>(job.warnings.size()));
        } catch (const Refusal& refusal) {
            CHECK(std::string(refusal.what()).find("stop short") != std::string::npos);
        }
        return found;
    };
    for (const Case& data : cases) {
        const std::vector<double> expected = outcome(data, 1, 1);
        CHECK(expected.empty() == (data.count == 38));
        for (const double x_unit : {1e-15, 1e15}) {
            for (const double u_unit : {1e-15, 1e15}) {
                const std::vector<double> found = outcome(data, x_unit, u_unit);
                REQUIRE(found.size() == expected.size());
                for (std::size_t i = 0; i < found.size(); ++i) CHECK(std::abs(found[i] - expected[i]) < 1e-12);
            }
        }
    }
}

TEST_CASE_FIXTURE(Workspace, "doubtful data get a warning") {
    const std::string whole = table_of(wave, 0, 0.125, 33);
    const std::pair<std::string, const char*> cases[] = {
        {"x,u\n0,1\n4,1\n2,1\n", "were sorted"},
        {"x,u\n0,1\n4,1\n\n1,1\n3,1\n", "mixes in the block from row 5"},
        {"# x in metres\n# x v u\n0 1 2\n4 1 2\n", "row 2 was taken for the header, but row 1 also"},
        {whole.substr(0, whole.find("\n1,")) + whole.substr(whole.find("\n2,")),
         "row 10: the spline bridges a wide gap"},
        {table_of([](double x) { return x > 2 ? 1.0 : 0.0; }, 0, 0.125, 33), "overshoots"}};
    for (const auto& entry : cases) {
        write("data.csv", entry.first);
        CHECK(load(from_table).warnings.at(0).find(entry.second) != std::string::npos);
    }
}

TEST_CASE_FIXTURE(Workspace, "data that stop just short of the ends keep their accuracy") {
    // The periodic quintic spline errs by about (kh)⁶/15360 = 1e-9 here, and extrapolation by far more.
    for (const double first : {0.0, 0.05, 0.1}) {
        write("data.csv", table_of(wave, first, 0.1, 40));
        CHECK(initial_error(load(from_table), wave) < 1.1e-9);
        write("data.csv", table_of(winding, first, 0.1, 40));
        CHECK(initial_error(load({from_table[0], "boundary.jump.u=4"}), winding) < 1.1e-9);
    }
    write("data.csv", table_of(front, 0.01, 0.02, 200));
    CHECK(initial_error(load({from_table[0], "boundary.left.u=0"}), front) < 1e-9);
    // On a periodic mesh a kink keeps its two ends, so that the run can point out the missing jump.
    CHECK(initial_error(load(from_table), front) < 1e-9);
}

TEST_CASE("the spline has order 6 on uneven grids, and reproduces quintics") {
    const auto error_on = [](int intervals, double (*function)(double)) {
        std::mt19937 random(5);
        std::vector<double> x;
        std::vector<double> values;
        for (int i = 0; i <= intervals; ++i) {
            const double shift = i % intervals == 0 ? 0 : std::uniform_real_distribution(-0.3, 0.3)(random);
            x.push_back(4 * (i + shift) / intervals);
            values.push_back(function(x.back()));
        }
        return largest_error(Spline(x, values), function);
    };
    CHECK(std::log2(error_on(25, wave) / error_on(200, wave)) / 3 > 5.5);
    for (int intervals = 5; intervals < 15; ++intervals) {
        CHECK(error_on(intervals, [](double x) { return std::pow(x / 4, 5) - x; }) < 1e-13);
    }
    CHECK(error_on(1, [](double x) { return 1 - x; }) < 1e-14);
    CHECK_THROWS_AS(Spline({1e16, 1e16 + 2}, {0, 1}), Refusal);  // No number lies between the two.
}

}  // namespace
}  // namespace lozenge
