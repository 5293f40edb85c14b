#include "run/example_check.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "base/child_process.hpp"
#include "base/error.hpp"
#include "base/whole_file.hpp"
#include "plugins/tools/sharing.hpp"
#include "run/check.hpp"

namespace lozenge {
namespace {

/// Empty if the job can run. It changes to the folder `source`, so that messages name files as the project does.
std::string refusal_of_example(const std::filesystem::path& job, const std::filesystem::path& source) try {
    current_path(source);
    return check_job(load_job(job, {}, {source.parent_path().string()}), {}).refusal.text();
} catch (const std::exception& error) {
    return error.what();
}

}  // namespace

std::vector<std::string> example_faults(const Package& package) {
    const TemporaryFolder installed;
    write_tree(package.files, installed.path());
    const std::filesystem::path source = installed.path() / "source";
    std::vector<std::string> faults;
    for (const std::filesystem::path& file : example_jobs(installed.path() / package.binary_name())) {
        const std::filesystem::path job = file.lexically_relative(source);
        const ChildOutcome outcome =
            run_in_child([&](int report) { dprintf(report, "%s", refusal_of_example(job, source).c_str()); });
        std::string cause = outcome.succeeded() ? outcome.output : "it crashes while it is set up.";
        if (cause.empty()) continue;
        if (cause.find(std::strerror(ENOENT)) != std::string::npos) {
            cause += " A package has no hidden files, no build folder, and no files that end in .nc or .so.";
        }
        faults.push_back(fmt::format("The example job {} cannot run from the package: {}", job.string(), cause));
    }
    return faults;
}

}  // namespace lozenge
