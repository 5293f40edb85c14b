#include "plugins/tools/new_project.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/whole_file.hpp"
#include "plugins/host/model.hpp"
#include "plugins/host/naming.hpp"
#include "plugins/host/places.hpp"
#include "plugins/symbolic/derive.hpp"
#include "plugins/tools/formula_source.hpp"
#include "plugins/tools/typed_example.hpp"
#include "plugins/tools/typed_source.hpp"

namespace lozenge {
namespace {

/// What stands for each @KEY@ of the template.
using Blanks = std::map<std::string, std::string>;

StoredFile fill_template(const std::string& name, const Blanks& blanks) {
    std::string text = read_whole_file(sdk_data_folder() / "template" / name);
    for (const auto& [key, value] : blanks) {
        const std::string mark = '@' + key + '@';
        for (auto at = text.find(mark); at != std::string::npos; at = text.find(mark, at + value.size())) {
            text.replace(at, mark.size(), value);
        }
    }
    return {text};
}

/// u, and then the other names of a potential as they first appear. The parser explains `e` better than a parameter
/// would.
std::vector<std::string> variables_of(const std::string& potential) {
    std::vector<std::string> variables{"u"};
    for (const std::string& name : formula::names_in(potential)) {
        if (name == "v" || name == "w")
            refuse("{} is a field, and V may depend on no field but u. Give a parameter another name.", name);
        const bool is_new = std::find(variables.begin(), variables.end(), name) == variables.end();
        if (is_new && name != "e" && formula::is_free_name(name)) variables.push_back(name);
    }
    return variables;
}

/// A value of u near which V is smooth, for the example job.
double smooth_background(const formula::Formula& V, std::size_t variable_count) {
    const formula::Program force({V, V.derivative(0).derivative(0)});
    const double one = 1;
    std::vector<const double*> inputs(variable_count, &one);
    for (const double u : {0.0, 1.0, 0.5, 2.0, -1.0, 10.0}) {
        double values[2] = {};
        double* const outputs[] = {&values[0], &values[1]};
        inputs[0] = &u;
        force.evaluate(1, inputs.data(), outputs);
        if (std::isfinite(values[0] + values[1])) return u;
    }
    return 0;
}

/// Returns the parameters.
std::vector<std::string> fill_in_potential(const std::string& potential, Blanks& blanks) {
    const std::vector<std::string> variables = variables_of(potential);
    const formula::Formula V = formula::parse(potential, {.variables = variables});
    if (!V.depends_on(0) && !V.constant()) refuse("it does not depend on u. Write V in terms of the field u.");

    // A member's name ends in "_", and so is never a keyword, a function or a macro.
    std::vector<CppVariable> members{{"u"}};
    std::vector<std::string> parameters;
    std::string& definitions = blanks["MEMBERS"];
    std::string& declarations = blanks["DECLARATIONS"];
    for (auto name = variables.begin() + 1; name != variables.end(); ++name) {
        members.push_back({*name + '_'});
        if (*name == "x" || *name == "t") {
            definitions += fmt::format("    T {}_;\n", *name);
            declarations += fmt::format("        declare.{0}({0}_);\n", *name);
        } else {
            parameters.push_back(*name);
            definitions += fmt::format("    T {}_ = 1;\n", *name);
            declarations += fmt::format("        declare({0}_, \"{0}\", \"A coefficient of the potential\");\n", *name);
        }
    }
    if (!definitions.empty()) definitions += '\n';
    if (declarations.empty())
        declarations = "        // For a member T mass = 1: declare(mass, \"mass\", \"What it means\");\n";
    blanks["POTENTIAL"] = to_cpp(V, members);
    blanks["BACKGROUND"] = fmt::format("{}", smooth_background(V, variables.size()));
    // What has been parsed holds no quotes or backslashes, so on one line it is safe in a string literal.
    blanks["EQUATION"] = "u_tt - u_xx = -V'(u), V = " + one_line(potential);
    return parameters;
}

/// What the README says of a typed equation's parameters and damping.
std::string notes_on(const TypedModel& model) {
    std::string notes;
    for (const TypedConstant& constant : model.constants()) {
        if (constant.role == TypedConstant::Role::damping) continue;
        notes += fmt::format("| `{}` | {} | {} |\n", constant.name, constant.value,
                             constant.role == TypedConstant::Role::varying ? "Yes" : "No");
    }
    if (!notes.empty())
        notes = "| Parameter | Default | May vary in space and time |\n| --- | --- | --- |\n" + notes + '\n';
    if (model.form().damping.empty()) return notes;
    return notes + fmt::format(
                       "**A plugin holds no damping.** Each job must have `{}` and the constants in it, as "
                       "`example.json` does. A job without that solves the undamped equation.\n\n",
                       damping_member_of(model));
}

void require_free_place(const std::string& name, const std::filesystem::path& folder) {
    if (!is_plugin_name(name)) refuse("A plugin cannot be called \"{}\". {}", name, plugin_name_rule);
    const std::set<std::string> targets_of_cmake{"all",  "clean",   "depend",     "edit_cache",
                                                 "help", "install", "preinstall", "rebuild_cache"};
    if (targets_of_cmake.contains(name))
        refuse("A plugin cannot be called \"{}\", which CMake keeps for itself. Choose another name.", name);
    if (exists(folder) && !(is_directory(folder) && is_empty(folder))) {
        refuse("{} exists already. Choose another name, or another folder with -o.", folder.string());
    }
}

/// Adds the files that every project has, and writes all.
void write_project(FileTree& files, const Blanks& blanks, const std::filesystem::path& folder) {
    files["CMakeLists.txt"] = fill_template("CMakeLists.txt.in", blanks);
    files["README.md"] = fill_template("README.md.in", blanks);
    files[".gitignore"] = fill_template("gitignore.in", blanks);
    // No file takes its name until all are whole, so that a full disk leaves nothing in the way of a second try.
    const TemporaryFolder work(weakly_canonical(absolute(folder)));
    write_tree(files, work.path());
    for (const auto& entry : files) rename(work.path() / entry.first, folder / entry.first);
}

}  // namespace

NewProject create_project(const std::string& name, const std::optional<std::string>& potential,
                          const std::filesystem::path& folder) {
    require_free_place(name, folder);
    NewProject project;
    Blanks blanks{{"NAME", name}, {"BACKGROUND", "0"}, {"EQUATION", "u_tt - u_xx = -mass^2 u"}, {"NOTES", ""}};
    try {
        project.parameters = potential ? fill_in_potential(*potential, blanks) : std::vector<std::string>{"mass"};
    } catch (const std::runtime_error& error) {
        refuse("--potential: {}", error.what());
    }
    project.defaults.assign(project.parameters.size(), 1);
    project.files = {{name + ".cpp", fill_template(potential ? "wave.cpp.in" : "general.cpp.in", blanks)},
                     {"example.json", fill_template("example.json.in", blanks)}};
    write_project(project.files, blanks, folder);
    return project;
}

NewProject create_typed_project(const std::string& name, const DerivationRequest& request,
                                const std::filesystem::path& folder) {
    require_free_place(name, folder);
    const Derivation derivation = derive(request);
    for (int axis = derivation.dimensions; axis < max_axes && !request.dimensions; ++axis) {
        if (std::ranges::count(derivation.constants, axis_names[axis]) == 0) continue;
        refuse(
            "--dimensions: nothing is differentiated along {0}, so {0} would be a parameter. Give --dimensions {1} to "
            "make it a coordinate, or --dimensions {2} to keep it a parameter.",
            axis_names[axis], axis + 1, derivation.dimensions);
    }
    NewProject project{.dimensions = derivation.dimensions};
    Blanks blanks{{"NAME", name}};
    try {
        const TypedModel model(request, derivation);
        for (const TypedConstant& constant : model.constants()) {
            if (constant.role == TypedConstant::Role::damping) continue;
            project.parameters.push_back(constant.name);
            project.defaults.push_back(constant.value);
        }
        project.damping = damping_member_of(model);
        project.files = {{name + ".cpp", {source_of(model, name)}}, {"example.json", {example_job_of(model, name)}}};
        blanks["EQUATION"] = one_line(request.typed());
        blanks["NOTES"] = notes_on(model);
    } catch (const std::runtime_error& error) {
        refuse("This equation cannot be written as a plugin: {}", error.what());
    }
    constexpr std::size_t most_parameters = 64;  // The limit of the C++ layer.
    if (project.parameters.size() > most_parameters) {
        refuse("The equation has {} constants, and a plugin may have {}. Type numbers for some of them.",
               project.parameters.size(), most_parameters);
    }
    write_project(project.files, blanks, folder);
    return project;
}

}  // namespace lozenge
