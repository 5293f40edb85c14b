#include "plugins/symbolic/derive.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "cli/console.hpp"
#include "cli/equation_options.hpp"
#include "job/job.hpp"
#include "run/reports/reports.hpp"

namespace lozenge::cli {
namespace {

bool names_job_file(const std::string& word) {
    std::error_code error;
    return word.ends_with(".json") || (word.find('=') == std::string::npos && std::filesystem::exists(word, error));
}

Derivation derivation_of_job_file(const Arguments& arguments) {
    const std::string& file = arguments.operand("PDE");
    if (arguments.values("PDE").size() > 1) refuse("A job file cannot go with other equations. Give it alone.");
    for (const char* const option : {"--lagrangian", "--complex", "--dimensions", "--geometry"}) {
        if (!arguments.has(option)) continue;
        refuse("{}: cannot go with the job {}. Change the job, as with --set.", option, file);
    }
    return derive_job({.file = file, .overrides = arguments.values("--set")});
}

DerivationRequest request_from_words(const Arguments& arguments) {
    if (arguments.has("--set")) refuse("--set: there is no job to change. Give a job file, or leave it out.");
    if (arguments.has("PDE") == arguments.has("--lagrangian")) {
        refuse(R"(`lozenge derive` needs {} equations or --lagrangian. Write as in lozenge derive "u_tt = u_xx".)",
               arguments.has("PDE") ? "only one of" : "a job,");
    }
    DerivationRequest request = request_of(arguments.values("PDE"), arguments);
    if (const auto geometry = arguments.nonempty_value("--geometry")) request.set_geometry("--geometry", *geometry);
    return request;
}

int derive_form(const Arguments& arguments) {
    if (arguments.has("--latex") && arguments.has("--json"))
        refuse("--latex: --json sets the format too. Keep one of the two.");
    const Derivation derivation = std::ranges::any_of(arguments.values("PDE"), names_job_file)
                                      ? derivation_of_job_file(arguments)
                                      : derive(request_from_words(arguments));
    print_report(arguments, derivation_json(derivation), arguments.has("--latex") ? derivation.latex : derivation.text);
    return exit_done;
}

const Registration derive_command(
    {.name = "derive",
     .summary = "Show the Lagrangian, fields, K, L, S and invariants of a typed equation",
     .operands = {{.name = "PDE",
                   .help = "An equation, such as \"u_tt = u_xx - sin(u)\", or those of a system, or a job file",
                   .required = false,
                   .are_equations = true}},
     .options = {lagrangian_option(),
                 complex_option(),
                 dimensions_option(),
                 {"--geometry", "NAME", "polar or spherical: x is the radius, and `laplacian` the radial one"},
                 {"--latex", "", "Print it as LaTeX"},
                 set_option()},
     .run = derive_form,
     .rank = 5});

}  // namespace
}  // namespace lozenge::cli
