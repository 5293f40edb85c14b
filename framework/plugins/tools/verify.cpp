#include "plugins/tools/verify.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>

#include "base/child_process.hpp"
#include "base/error.hpp"
#include "plugins/tools/trials.hpp"

namespace lozenge {
namespace {

/// What the checks hand on to one another.
struct Examination {
    const std::filesystem::path& file;
    const ParameterValues& values;
    std::optional<Plugin> plugin;
    std::optional<Trials> trials;
};

struct NamedCheck {
    const char* name;
    const char* summary;
    Fault (*run)(Examination&);
};

// These two find a fault by refusing it, which ends the examination.
Fault load_plugin(Examination& examination) {
    examination.plugin.emplace(examination.file);
    return std::nullopt;
}

Fault create_trials(Examination& examination) {
    examination.trials.emplace(*examination.plugin, examination.values);
    return std::nullopt;
}

template <Fault (*check)(const Model&, const Points&)>
Fault in_each_trial(Examination& examination) {
    return examination.trials->find(check);
}

Fault check_batches(const Model& model, const Points& points) {
    for (const std::size_t count : {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 31, 33, 64, 65, 129, 257, 1025}) {
        if (count * hessian_quantity.size(model.structure()) > 200'000) break;  // Slow enough to pass for a hang.
        if (Fault fault = check_batch(model, points, count)) return fault;
    }
    return std::nullopt;
}

// clang-format off
constexpr std::array<NamedCheck, 16> all_checks{{
    {"abi", "it loads, and has this ABI version", load_plugin},
    {"structure", "its names are valid, and K and each L are skew", create_trials},
    {"calls", "each of its functions returns, and without an error", in_each_trial<check_calls>},
    {"floating-point", "it leaves the floating-point modes alone", in_each_trial<check_floating_point>},
    {"written", "it writes every output", in_each_trial<check_written>},
    {"finite", "its derivatives are finite where S is", in_each_trial<check_finite>},
    {"gradient", "the gradient matches differences of S", in_each_trial<check_gradient>},
    {"symmetry", "the Hessian is symmetric", in_each_trial<check_symmetry>},
    {"hessian", "the Hessian matches differences of the gradient", in_each_trial<check_hessian>},
    {"nonlinear", "the Hessian depends only on the fields declared nonlinear", in_each_trial<check_nonlinear>},
    {"touched", "the coordinates, t and the parameters touch only the fields declared", in_each_trial<check_touched>},
    {"energy", "in several dimensions, its energy holds the slopes along every axis", in_each_trial<check_energy>},
    {"varying", "a parameter acts alike as a constant and point by point",
     [](Examination& e) { return e.trials->compare_varying_parameters(); }},
    {"batches", "batches of any length match single points",
     [](Examination& e) { return e.trials->find_with_each_instruction_set(check_batches); }},
    {"instruction-sets", "each instruction set of this processor gives the same values",
     [](Examination& e) { return e.trials->compare_instruction_sets(); }},
    {"threads", "calls from several threads at once give the same bits", in_each_trial<check_threads>},
}};
// clang-format on

/// Reports each check as a digit for each number of dimensions, a colon, its finding if it has one, and a zero byte.
void examine(const std::filesystem::path& file, const ParameterValues& values, int report) {
    Examination examination{file, values};
    const auto send = [&](const std::string& finding) {
        const std::vector<int> dimensions = examination.trials ? examination.trials->dimensions() : std::vector<int>();
        const std::string record = fmt::format("{}:{}", fmt::join(dimensions, ""), finding);
        if (write(report, record.c_str(), record.size() + 1) < 0) _exit(1);
    };
    try {
        for (const NamedCheck& check : all_checks) send(check.run(examination).value_or(""));
    } catch (const std::exception& error) {
        send(error.what());
    }
}

std::string manner_of_ending(const ChildOutcome& outcome, std::chrono::seconds patience) {
    if (outcome.timed_out)
        return fmt::format("the plugin hangs: this check did not end within {} s.", patience.count());
    if (outcome.signal != 0)
        return fmt::format("the plugin crashed: {} (signal {}).", strsignal(outcome.signal), outcome.signal);
    return fmt::format("the plugin crashed or ended the process, with status {}.", outcome.status);
}

}  // namespace

bool Verification::passed() const {
    return std::none_of(checks.begin(), checks.end(),
                        [](const CheckResult& check) { return check.finding.has_value(); });
}

std::string Verification::findings() const {
    std::string text;
    for (const CheckResult& check : checks) {
        if (check.finding) text += fmt::format("\n  {}: {}", check.name, *check.finding);
    }
    return text;
}

Verification verify_plugin(const std::filesystem::path& file, const ParameterValues& values,
                           std::chrono::seconds patience) {
    const ChildOutcome outcome = run_in_child([&](int report) { examine(file, values, report); }, patience);
    Verification verdict;
    std::string_view reports = outcome.output;
    for (const NamedCheck& check : all_checks) {
        const std::size_t end = reports.find('\0');
        if (end == std::string_view::npos) {
            if (!outcome.succeeded() || verdict.passed()) {
                verdict.checks.push_back({check.name, check.summary, manner_of_ending(outcome, patience)});
            }
            break;
        }
        const std::size_t colon = std::min(reports.find(':'), end);
        verdict.dimensions.clear();
        for (const char digit : reports.substr(0, colon)) verdict.dimensions.push_back(digit - '0');
        const Fault finding = end > colon + 1 ? Fault(reports.substr(colon + 1, end - colon - 1)) : Fault();
        verdict.checks.push_back({check.name, check.summary, finding});
        reports.remove_prefix(end + 1);
    }
    verdict.fits_machine = !verdict.checks.front().finding && outcome.signal != SIGILL;
    return verdict;
}

}  // namespace lozenge
