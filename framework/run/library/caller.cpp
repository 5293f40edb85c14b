#include "run/library/caller.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace lozenge {

// Each setting has the name of its flag, with "_" for "-".
Caller::Caller(const Options& options) {
    const auto name = [&](const std::string& owner, std::initializer_list<std::string> settings) {
        for (const std::string& setting : settings) {
            std::string flag = setting;
            std::replace(flag.begin(), flag.end(), '_', '-');
            const auto given = options.wording.find(setting);
            wording_[flag] = given != options.wording.end() ? given->second : owner + setting;
        }
    };
    name("Options::", {"set", "plugin_path", "threads", "allow_unstable", "output", "force", "resume"});
    name("ConvergeOptions::", {"levels", "cells", "fields", "tolerance"});
    name("DispersionOptions::", {"courant", "wavenumbers", "points", "at"});
    name("", {"stages"});
}

Job Caller::load(const JobInput& input, const Options& options) const {
    JobRequest request{.file = input.file, .text = input.text, .overrides = options.set};
    for (const std::filesystem::path& folder : options.plugin_path) request.plugin_path.push_back(folder.string());
    for (const auto& [name, data] : options.initial) {
        if (const auto* const array = std::get_if<InitialArray>(&data)) {
            request.initial[name] = {.x = array->x, .values = array->values};
            continue;
        }
        const auto& function = std::get<InitialFunction>(data);
        if (!function)
            refuse("{}: the function is empty. Give one, or leave the field out.", Message::key("initial." + name));
        request.initial[name].function = guarded(function);
    }
    Job job = load_job(request);
    job.scheme.allow_unstable = options.allow_unstable;
    if (!options.output.empty()) {
        job.outputs.front().file = options.output;
        job.outputs.front().names_file = true;
    }
    return job;
}

Context Caller::context(const Job& job, const Options& options) const {
    constexpr int most_threads = 1024;
    if (options.threads < 0 || options.threads > most_threads) {
        refuse("--threads: {} cannot be used. Give a whole number up to {}, or 0 for the default.", options.threads,
               most_threads);
    }
    if (options.resume && options.force)
        refuse("--resume keeps a result, and --force replaces it. Give one or the other.");
    const bool writes = std::any_of(job.outputs.begin(), job.outputs.end(), std::mem_fn(&OutputSettings::names_file));
    Context made{.threads = options.threads,
                 .storage = writes ? Storage::disk : Storage::memory,
                 .returns_results = options.keep_frames,
                 .wording = wording_};
    if (options.force) made.existing = Existing::replace;
    if (options.resume) made.existing = Existing::resume;
    if (options.cancelled) made.stop = guarded(options.cancelled);
    if (options.on_progress) made.progress = guarded(options.on_progress);
    if (options.on_note) made.note = guarded(options.on_note);
    if (options.on_warning) made.warn = guarded(options.on_warning);
    return made;
}

}  // namespace lozenge
