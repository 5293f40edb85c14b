#include "run/outputs.hpp"

#include <map>

#include "base/error.hpp"
#include "output/checkpoint.hpp"
#include "run/memory.hpp"
#include "run/tolerance/journal.hpp"

namespace lozenge {
namespace {

namespace fs = std::filesystem;

Message key_in_job(const Job& job, const std::string& key) {
    return Message::of("{}: {}", job.file.string(), Message::key(key));
}

void check_results_fit_memory(const Job& job, const RunPlan& plan, Storage storage, std::int64_t runs) {
    const double copies = storage == Storage::memory ? 2 : 1;  // The one that is written, and the one handed back.
    const MemoryLimit limit = available_memory();
    double bytes = plan.memory_bytes;
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        const std::int64_t frames = plan.frame_times[i].count() * runs;
        bytes += copies * plan.layouts[i].bytes(frames);
        if (bytes <= limit.bytes) continue;
        refuse("{}: {} frames need about {} of memory, and only {} {}. Raise `every`, or keep fewer fields or points.",
               key_in_job(job, job.outputs[i].key), frames, format_bytes(bytes), format_bytes(limit.bytes),
               limit.source);
    }
}

}  // namespace

void check_destinations(const Job& job, Existing existing) {
    const bool replace = existing != Existing::refuse;
    std::map<fs::path, std::string> writers;
    const auto add = [&](const fs::path& file, const Message& key, const std::string& writer, bool may_exist) {
        check_destination(file, key, job, may_exist);
        const auto [other, is_new] = writers.emplace(fs::weakly_canonical(fs::absolute(file)), writer);
        if (is_new) return;
        refuse("{}: \"{}\" is also the file of {}. Give each output its own.", key, file.string(), other->second);
    };
    for (const OutputSettings& output : job.outputs) {
        add(output.file, key_in_job(job, output.key + ".file"), output.key, replace);
    }
    // A checkpoint whose result has gone is of no use.
    const fs::path checkpoint = checkpoint_file(job.outputs.front().file);
    add(checkpoint, key_in_job(job, "checkpoint"), "the checkpoint", replace || is_checkpoint(checkpoint));
    if (!job.tolerance) return;
    add(journal_file(job), key_in_job(job, "tolerance"), "the search", replace || is_journal(journal_file(job)));
}

std::deque<Claim> claim_outputs(const Job& job, const Ranks& ranks, const Context& context) {
    if (context.storage == Storage::memory && context.existing == Existing::resume) {
        refuse("{}: output.file: no file is written, so --resume has nothing to go on from. Name one here, or with -o.",
               job.file.string());
    }
    if (context.storage == Storage::memory || !ranks.is_first()) return {};

    // A result that another run is writing is named as that, and not merely as one that exists.
    check_destinations(job, Existing::replace);
    std::deque<Claim> claims;
    for (const OutputSettings& output : job.outputs)
        claims.emplace_back(output.file, key_in_job(job, output.key + ".file"));
    if (context.existing == Existing::refuse) check_destinations(job, Existing::refuse);
    return claims;
}

std::vector<std::string> check_output_sizes(const Job& job, const RunPlan& plan, const Context& context, bool resuming,
                                            std::int64_t runs) {
    if (context.returns_results) check_results_fit_memory(job, plan, context.storage, runs);
    std::vector<std::string> warnings;
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        for (const std::string& warning : plan.layouts[i].warnings) {
            warnings.push_back(fmt::format("{}: {}", job.file.string(), warning));
        }
        if (context.storage == Storage::memory) continue;
        const fs::path place = fs::weakly_canonical(fs::absolute(job.outputs[i].file));
        std::error_code unknown;
        const fs::space_info disk = fs::space(place.parent_path(), unknown);
        const auto available = static_cast<double>(disk.available + (resuming && exists(place) ? file_size(place) : 0));
        const std::int64_t frames = plan.frame_times[i].count() * runs;
        const double bytes = plan.layouts[i].bytes(frames);
        if (unknown || disk.capacity == 0 || bytes <= available) continue;
        const Message shortage = Message::of(
            "{}: {} frames will take {}, and the disk has {} free. Raise `every`, or write fewer fields or points.",
            key_in_job(job, job.outputs[i].key), frames, format_bytes(bytes), format_bytes(available));
        // Space can be freed during a run, but the disk cannot grow, and a scan takes all its space at once.
        if (runs > 1 || bytes > static_cast<double>(disk.capacity)) shortage.refuse();
        warnings.push_back(shortage.text());
    }
    return warnings;
}

void remove_checkpoints(const Job& job) {
    for (const OutputSettings& output : job.outputs) {
        const fs::path file = checkpoint_file(output.file);
        std::error_code error;
        if (&output == &job.outputs.front() || is_checkpoint(file)) fs::remove(file, error);
        if (error) refuse("{}: cannot be removed: {}. Choose another name with -o.", file.string(), error.message());
    }
}

}  // namespace lozenge
