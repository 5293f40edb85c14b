#include "run/tolerance/journal.hpp"

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/version.hpp"
#include "base/whole_file.hpp"
#include "output/provenance.hpp"
#include "schemes/list.hpp"

namespace lozenge {
namespace {

using JournalJson = nlohmann::ordered_json;

constexpr int journal_format_version = 1;
constexpr std::string_view journal_opening = R"({"lozenge_search":)";
/// In the order of `Rung::End`.
constexpr std::array<std::string_view, 4> end_names{"open", "finished", "failed", "refused"};

JournalJson rung_json(const Rung& rung) {
    JournalJson records = JournalJson::array();
    for (const auto& [time, largest] : rung.differences.records) records.push_back({time, largest});
    const Settings& settings = rung.settings;
    return {{"method", settings.scheme->traits().name},
            {"stages", settings.stages},
            {"stepper", settings.stepper},
            {"counts", settings.counts},
            {"step", settings.step},
            {"partner", rung.partner},
            {"may_be_last", rung.may_be_last},
            {"end", end_names.at(static_cast<std::size_t>(rung.end))},
            {"trouble", rung.trouble},
            {"work", rung.work},
            {"differences", records},
            {"by_field", rung.differences.by_field},
            {"partner_failed", rung.partner_failed},
            {"size", rung.size},
            {"sizes_at_ends", rung.sizes_at_ends},
            {"starts_rough", rung.starts_rough},
            {"loses_resolution", rung.loses_resolution},
            {"is_outdated", rung.is_outdated}};
}

Rung rung_from(const JournalJson& object) {
    const auto end = std::ranges::find(end_names, object.at("end").get<std::string>()) - end_names.begin();
    Rung rung{.settings = {scheme_named(object.at("method").get<std::string>()), object.at("stages"),
                           object.at("stepper"), object.at("counts"), object.at("step")},
              .partner = object.at("partner"),
              .may_be_last = object.at("may_be_last"),
              .end = end < std::ssize(end_names) ? static_cast<Rung::End>(end) : Rung::End::open,
              .trouble = object.at("trouble"),
              .work = object.at("work"),
              .differences = {.records = {}, .by_field = object.at("by_field")},
              .partner_failed = object.at("partner_failed"),
              .size = object.at("size"),
              .sizes_at_ends = object.value("sizes_at_ends", std::vector<double>{}),
              .starts_rough = object.at("starts_rough"),
              .loses_resolution = object.at("loses_resolution"),
              .is_outdated = object.at("is_outdated")};
    for (const JournalJson& record : object.at("differences"))
        rung.differences.records.push_back({record.at(0), record.at(1)});
    return rung;
}

/// Whether it could follow `earlier` in a search for this job.
bool can_follow(const Rung& rung, const std::vector<Rung>& earlier, const Job& job) {
    const Settings& settings = rung.settings;
    const bool has_partner = rung.partner >= 0;
    const bool has_differences = !rung.differences.records.empty();
    return settings.scheme != nullptr && settings.stages >= 1 && settings.stages <= max_stages && settings.step > 0 &&
           std::ssize(settings.counts) == job.problem.dimensions() && std::ranges::min(settings.counts) > 0 &&
           rung.partner < std::ssize(earlier) && (earlier.empty() || earlier.back().end != Rung::End::open) &&
           (!has_partner || earlier[rung.partner].settings.has_method_of(settings)) &&
           (has_differences || !rung.is_compared()) &&
           rung.differences.by_field.size() == (has_differences ? job.tolerance.value().fields.size() : 0);
}

bool has_other_times(const std::string& before, const Job& job) {
    return std::ranges::any_of(job_differences(before, job.text), [](const JobDifference& change) {
        return change.key == "time.end" || change.key == "stop" || change.key.find(".times") != std::string::npos;
    });
}

}  // namespace

std::filesystem::path journal_file(const Job& job) {
    return std::filesystem::path(job.outputs.front().file) += ".search";
}

bool is_journal(const std::filesystem::path& file) {
    std::string opening(journal_opening.size(), '\0');
    std::error_code missing;
    return is_regular_file(file, missing) && std::ifstream(file).read(opening.data(), std::ssize(opening)) &&
           opening == journal_opening;
}

void write_journal(const Job& job, const std::vector<Rung>& rungs) try {
    const Provenance origin = provenance_of(job);
    JournalJson object{{"lozenge_search", journal_format_version},
                       {"lozenge_version", version()},
                       {"job", origin.job},
                       {"plugin", origin.plugin},
                       {"plugin_version", origin.plugin_version},
                       {"plugin_sha256", origin.plugin_sha256},
                       {"plugin_origin", origin.plugin_origin},
                       {"data_digests", origin.data_digests},
                       {"fields", job.tolerance.value().fields},
                       {"trials", JournalJson::array()}};
    for (const Rung& rung : rungs) object["trials"].push_back(rung_json(rung));
    write_whole_file(journal_file(job), object.dump(-1, ' ', false, JournalJson::error_handler_t::replace) + "\n");
} catch (const Refusal& refusal) {
    Message(refusal).fail();
}

std::vector<Rung> read_journal(const Job& job) try {
    if (!is_journal(journal_file(job))) return {};
    const JournalJson object = JournalJson::parse(read_whole_file(journal_file(job)));
    if (object.at("lozenge_search") != journal_format_version || object.at("fields") != job.tolerance.value().fields)
        return {};
    const Provenance origin{object.at("job"),           object.at("plugin"),        object.at("plugin_version"),
                            object.at("plugin_sha256"), object.at("plugin_origin"), object.at("data_digests")};
    require_same_job(origin, journal_file(job).string(), job, ResultKind::run);
    std::vector<Rung> rungs;
    for (const JournalJson& entry : object.at("trials")) {
        Rung rung = rung_from(entry);
        if (!can_follow(rung, rungs, job)) return {};
        rungs.push_back(std::move(rung));
    }
    // A refusal is cheap to repeat, and its cause, such as too little memory, may have gone.
    while (!rungs.empty() && rungs.back().end == Rung::End::refused) rungs.pop_back();
    if (rungs.empty() || !has_other_times(origin.job, job)) return rungs;
    // What fell short of the old end says nothing of the new one.
    if (std::ranges::count(rungs, Rung::End::failed, &Rung::end) > 0 && rungs.back().end != Rung::End::finished)
        return {};
    for (Rung& rung : rungs) rung.is_outdated = &rung != &rungs.back();
    rungs.back().end = Rung::End::open;
    rungs.back().may_be_last = true;
    return rungs;
} catch (const Refusal&) {
    return {};
} catch (const JournalJson::exception&) {
    return {};
}

}  // namespace lozenge
