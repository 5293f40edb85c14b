// The derivations that one job has needed. A result stores them and the first rank passes them on, so that whoever goes
// on with the job has the very same forms, and needs no Python.
#pragma once

#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "plugins/symbolic/derive.hpp"

namespace lozenge {

/// Thread-safe.
class DerivationRecord {
public:
    explicit DerivationRecord(PythonCaller caller) : caller_(std::move(caller)) {}

    /// Derives only what it has neither been asked nor been told before. The reply lasts as long as this object.
    [[nodiscard]] const DerivationReply& reply_to(const DerivationRequest& request);

    /// A JSON list of what it has been asked, in order: each "request" with its "derivation", or why it was "refused".
    [[nodiscard]] std::string text() const;
    /// Learns the answers in another record's text, which may be empty. Refuses one that is damaged.
    void learn(const std::string& text);

private:
    PythonCaller caller_;
    mutable std::mutex mutex_;
    std::map<std::string, std::string> learnt_;       ///< Answers, by the request's JSON.
    std::map<std::string, DerivationReply> replies_;  ///< Likewise.
    std::vector<std::string> entries_;                ///< The items of `text`.
};

}  // namespace lozenge
