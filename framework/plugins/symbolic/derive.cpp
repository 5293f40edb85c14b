#include "plugins/symbolic/derive.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "plugins/symbolic/cache.hpp"

namespace lozenge {
namespace {

constexpr PythonPart symbolic_part{
    .name = "symbolic",
    .task = "derive the form of a typed equation",
    .needs = "SymPy",
    .install =
        "Install it with `apt install python3-sympy` or `pip install sympy`, or name a Python that has it in "
        "LOZENGE_PYTHON."};

}  // namespace

std::string answer_to(const DerivationRequest& request, const PythonCaller& caller) {
    const std::string question = request.json();
    const CachedAnswer cached(folder_of(symbolic_part), question);
    if (std::optional<std::string> answer = cached.read()) return std::move(*answer);
    std::string answer = ask_python(symbolic_part, question, caller).answer;
    // A plain refusal is not kept, since it may be for want of time. One that leads on to a derivation is.
    const DerivationReply reply = read_reply(answer);
    if (reply.derivation || !reply.values_may_help.empty()) cached.write(answer);
    return answer;
}

DerivationReply read_reply(const std::string& answer) try {
    const auto json = nlohmann::ordered_json::parse(answer);
    if (json.contains("derivation")) return {.derivation = read_derivation(json["derivation"].dump())};
    if (json.contains("failed")) fail("{}", json["failed"].get<std::string>());
    DerivationReply reply{.refusal = json.at("refused"),
                          .values_may_help = json.value("values_may_help", std::vector<std::string>())};
    if (json.contains("equation") && !json["equation"].is_null()) reply.equation = json["equation"].get<std::size_t>();
    return reply;
} catch (const nlohmann::ordered_json::exception& error) {
    refuse("the derivation is damaged: {}.", error.what());
}

Derivation derive(const DerivationRequest& request, const PythonCaller& caller) {
    DerivationReply reply = read_reply(answer_to(request, caller));
    if (reply.derivation) return std::move(*reply.derivation);
    const Message cause = Message::own(reply.refusal);
    if (reply.equation && request.equations.size() > 1) refuse("equation {}: {}", *reply.equation + 1, cause);
    cause.refuse();
}

}  // namespace lozenge
