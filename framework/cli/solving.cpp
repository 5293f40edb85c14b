#include "cli/solving.hpp"

#include "base/counted.hpp"
#include "base/error.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "cli/signals.hpp"
#include "run/loading.hpp"

namespace lozenge::cli {

std::vector<Option> solving_options(const Option& threads, const std::string& resume_help) {
    return {{"--output", "FILE", "Write the job's first output to FILE", "-o"},
            set_option(),
            threads,
            {"--resume", "", resume_help},
            {"--force", "", "Replace results that exist"},
            allow_unstable_option()};
}

Job job_to_solve(const Arguments& arguments, bool is_to_relax) {
    const JobRequest request{.file = arguments.operand("JOB"),
                             .overrides = arguments.values("--set"),
                             .plugin_path = arguments.values("--plugin-path"),
                             .is_to_relax = is_to_relax};
    Job job = load_to_solve(request, arguments.nonempty_value("--output").value_or(""), arguments.has("--resume"),
                            arguments.processes);
    job.scheme.allow_unstable = arguments.has("--allow-unstable");
    return job;
}

Context solving_context(const Arguments& arguments) {
    Context context{.threads = arguments.threads(), .processes = arguments.processes};
    if (arguments.has("--force")) context.existing = Existing::replace;
    if (arguments.has("--resume")) {
        if (arguments.has("--force"))
            refuse("--resume keeps a result, and --force replaces it. Give one or the other.");
        context.existing = Existing::resume;
    }
    const auto progress = std::make_shared<Progress>();
    context.on_start = [progress] {
        catch_stop_signals();
        *progress = Progress();
    };
    context.stop = stop_signal;
    context.progress = [progress](double fraction, const std::string& label) {
        if (progress->is_due()) progress->show(fraction, label);
    };
    context.note = log_info;
    context.warn = log_warning;
    return context;
}

std::string quantity_label(const Quantity& quantity) {
    if (quantity.kind != Quantity::Kind::momentum) return quantity.name;
    return quantity.axis == 0 ? "Momentum" : fmt::format("Momentum {}", axis_names[quantity.axis]);
}

std::string describe_workers(int ranks, int threads) {
    return (ranks > 1 ? counted(ranks, "rank") + " of " : "") + counted(threads, "thread");
}

}  // namespace lozenge::cli
