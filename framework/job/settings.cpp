#include <algorithm>
#include <cmath>

#include "job/relax.hpp"
#include "job/sections.hpp"
#include "schemes/list.hpp"

namespace lozenge::input {
namespace {

TimeSettings read_time(const Entry& section, const Values& values) {
    section.allow({"start", "end", "courant", "step"});
    TimeSettings time;
    if (const auto start = section.find("start")) time.start = values.real(*start);
    const Entry end = section.require("end", "10");
    time.end = values.real(end);
    if (time.end == time.start)
        end.reject("must be later than the start, {}, or earlier for a run backwards.", time.start);
    if (!is_resolvable(std::abs(time.end - time.start), time.start, time.end)) {
        end.reject("double precision cannot resolve the time from {} to {}. Shift or rescale t.", time.start, time.end);
    }
    if (const auto courant = section.find("courant")) time.courant = values.positive(*courant);
    if (const auto step = section.find("step")) {
        if (time.courant) step->reject("time.courant sets the step too. Keep one of the two.");
        time.step = values.positive(*step);
    }
    return time;
}

/// The options of all the schemes, each once. With "auto" the scheme is not known until later.
std::vector<SchemeOption> all_scheme_options() {
    std::vector<SchemeOption> options;
    for (const Scheme* const scheme : all_schemes()) {
        for (const SchemeOption& option : scheme->traits().options) {
            const auto same = [&](const SchemeOption& other) { return other.key == option.key; };
            if (std::none_of(options.begin(), options.end(), same)) options.push_back(option);
        }
    }
    return options;
}

void read_scheme_option(const Entry& root, const Entry& entry, const SchemeOption& option, SchemeOptions& options) {
    std::vector<std::string> names(option.choices.size());
    std::transform(option.choices.begin(), option.choices.end(), names.begin(),
                   std::mem_fn(&SchemeOption::Choice::name));
    const std::size_t chosen = entry.choice(names);
    const std::string& needs = option.choices[chosen].needs;
    if (!needs.empty() && !root.find(needs))
        entry.reject("needs the {0} solution. Give it under the key \"{0}\".", needs);
    if (chosen > 0) options[option.key] = names[chosen];
}

SchemeSettings read_scheme(const Entry& root, const Entry& section, const Values& values) {
    const std::vector<SchemeOption> options = all_scheme_options();
    std::vector<std::string> keys{"method", "stages"}, methods{"auto"};
    for (const SchemeOption& option : options) keys.push_back(option.key);
    for (const Scheme* const scheme : all_schemes()) methods.emplace_back(scheme->traits().name);
    section.allow(keys);
    SchemeSettings scheme;
    if (const auto method = section.find("method")) scheme.method = scheme_named(methods[method->choice(methods)]);
    if (const auto stages = section.find("stages")) {
        scheme.stages = static_cast<int>(values.whole(*stages, 1, max_stages));
    }
    for (const SchemeOption& option : options) {
        if (const auto entry = section.find(option.key)) read_scheme_option(root, *entry, option, scheme.options);
    }
    return scheme;
}

}  // namespace

void read_settings(const Entry& root, const Values& values, Job& job) {
    if (const auto relax = root.find("relax"); relax && !job.is_to_relax && !root.find("time")) {
        relax->reject(
            R"(is for `lozenge relax`, and the job has no time to run for. Relax it, or add "time": {{"end": 10}}.)");
    }
    job.time = job.is_to_relax && !describes_run(root) ? time_without_run(root, values)
                                                       : read_time(root.require("time", R"({"end": 10})"), values);
    job.problem.start_time = job.time.start;
    if (const auto scheme = root.find("scheme")) job.scheme = read_scheme(root, *scheme, values);
    if (const auto checkpoint = root.find("checkpoint")) {
        checkpoint->allow({"every"});
        if (const auto every = checkpoint->find("every")) job.checkpoint_every = values.positive(*every);
    }
}

}  // namespace lozenge::input
