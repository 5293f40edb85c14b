#include "plugins/symbolic/record.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"

namespace lozenge {
namespace {

/// The text may come from any file, and writing JSON out again takes a frame of the stack for each level.
nlohmann::ordered_json parse_shallow(const std::string& text) {
    return nlohmann::ordered_json::parse(text, [](int depth, auto /*event*/, const auto& /*value*/) {
        constexpr int deepest = 16;
        if (depth > deepest) refuse("the derivation is damaged: it is nested too deeply.");
        return true;
    });
}

}  // namespace

const DerivationReply& DerivationRecord::reply_to(const DerivationRequest& request) {
    using nlohmann::ordered_json;
    const std::string question = request.json();
    const std::lock_guard lock(mutex_);
    if (const auto known = replies_.find(question); known != replies_.end()) return known->second;

    const auto learnt = learnt_.find(question);
    const std::string answer = learnt != learnt_.end() ? learnt->second : answer_to(request, caller_);
    const DerivationReply& reply = replies_.emplace(question, read_reply(answer)).first->second;
    ordered_json entry{{"request", ordered_json::parse(question)}};
    entry.update(ordered_json::parse(answer));
    if (reply.derivation) entry["derivation"] = ordered_json::parse(reply.derivation->json);
    entries_.push_back(entry.dump());
    return reply;
}

std::string DerivationRecord::text() const {
    const std::lock_guard lock(mutex_);
    return fmt::format("[{}]", fmt::join(entries_, ","));
}

void DerivationRecord::learn(const std::string& text) try {
    if (text.empty()) return;
    const std::lock_guard lock(mutex_);
    for (const auto& entry : parse_shallow(text)) {
        const std::string answer = entry.dump();
        (void)read_reply(answer);
        learnt_[entry.at("request").dump()] = answer;
    }
} catch (const nlohmann::ordered_json::exception& error) {
    refuse("the derivation is damaged: {}.", error.what());
}

}  // namespace lozenge
