#include "run/library/caller.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "run/loading.hpp"

namespace lozenge {
namespace {

void require_function(bool is_given, const std::string& key) {
    if (!is_given) refuse("{}: the function is empty. Give one, or leave the field out.", Message::key(key));
}

}  // namespace

// Each setting has the name of its flag, with "_" for "-".
Caller::Caller(const Options& options, const std::string& study) {
    const auto name = [&](const std::string& owner, std::initializer_list<std::string> settings) {
        for (const std::string& setting : settings) {
            std::string flag = setting;
            std::replace(flag.begin(), flag.end(), '_', '-');
            const auto given = options.wording.find(setting);
            wording_[flag] = given != options.wording.end() ? given->second : owner + setting;
        }
    };
    name("Options::", {"set", "plugin_path", "threads", "allow_unstable", "output", "force", "resume"});
    name(study, {"levels", "cells", "fields", "tolerance", "courant", "wavenumbers", "points", "at", "axis"});
    name("", {"stages"});
}

GivenField Caller::given_field(const std::string& /*key*/, const InitialArray& array) {
    return {.x = array.x, .values = array.values, .y = array.y, .z = array.z};
}

GivenField Caller::given_field(const std::string& key, const InitialFunction& function) const {
    require_function(function != nullptr, key);
    return {[key, own = guarded(function)](std::span<const double> positions, std::span<double> values) {
        if (positions.size() != values.size()) {
            refuse("{}: the function takes x alone, and the mesh has several axes. Give one of x, y, z and the values.",
                   Message::key(key));
        }
        own(positions, values);
    }};
}

GivenField Caller::given_field(const std::string& key, const InitialFunctionInSpace& function) const {
    require_function(function != nullptr, key);
    return {[own = guarded(function)](std::span<const double> positions, std::span<double> values) {
        const auto along = [&](std::size_t axis) {
            const std::size_t first = axis * values.size();
            return first < positions.size() ? positions.subspan(first, values.size()) : std::span<const double>();
        };
        own(along(0), along(1), along(2), values);
    }};
}

PythonCaller Caller::python(const Options& options) const {
    const std::function<void()> heed_cancellation = [cancelled = options.cancelled] {
        if (cancelled && cancelled()) fail("The derivation of the equation was cancelled.");
    };
    return {options.python.string(), guarded(heed_cancellation)};
}

Job Caller::load(const JobInput& input, const Options& options, bool is_to_relax) const {
    JobRequest request{.file = input.file, .text = input.text, .overrides = options.set, .python = python(options)};
    request.is_to_relax = is_to_relax;
    for (const std::filesystem::path& folder : options.plugin_path) request.plugin_path.push_back(folder.string());
    for (const auto& [name, data] : options.initial) {
        const auto given = [&, key = "initial." + name](const auto& each) { return given_field(key, each); };
        request.initial[name] = std::visit(given, data);
    }
    Job job = load_to_solve(request, options.output, options.resume, nullptr);
    job.scheme.allow_unstable = options.allow_unstable;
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
