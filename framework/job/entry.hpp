#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "job/json_text.hpp"

namespace lozenge::input {

class Document;

/// One value of a document. Each accessor refuses a value of another type.
class Entry {
public:
    Entry(const Document& document, const JobJson& value, std::string key, std::string name)
        : document_(&document), value_(&value), key_(std::move(key)), name_(std::move(name)) {}

    [[nodiscard]] const std::string& key() const { return key_; }    ///< "mesh.cells"
    [[nodiscard]] const std::string& name() const { return name_; }  ///< "cells"

    [[nodiscard]] bool is_null() const;
    [[nodiscard]] bool is_number() const;
    [[nodiscard]] bool is_text() const;
    [[nodiscard]] bool is_list() const;
    [[nodiscard]] bool is_object() const;

    [[nodiscard]] double number() const;
    [[nodiscard]] const std::string& text() const;
    /// The place of this text among `choices`.
    [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;
    [[nodiscard]] std::vector<Entry> items() const;
    [[nodiscard]] std::vector<Entry> members() const;

    /// Refuses any other key in this object.
    void allow(const std::vector<std::string>& names) const;
    [[nodiscard]] std::optional<Entry> find(const std::string& name) const;
    /// `example` is the value shown in the message about a missing key.
    [[nodiscard]] Entry require(const std::string& name, std::string_view example) const;

    /// "job.json: line 4: mesh.cells"
    [[nodiscard]] Message place() const;
    [[noreturn]] void expect(std::string_view what) const;
    template <class... Args>
    [[noreturn]] void reject(fmt::format_string<Args...> message, Args&&... args) const {
        refuse("{}: {}", place(), Message::of<Args...>(message, std::forward<Args>(args)...));
    }
    /// Calls a function that knows nothing of the job, and puts this place before its refusal.
    template <class Function>
    auto on_behalf(Function function) const {
        try {
            return function();
        } catch (const Refusal& refusal) {
            reject("{}", refusal);
        }
    }

private:
    friend class Document;

    const Document* document_;
    const JobJson* value_;
    std::string key_;
    std::string name_;
};

}  // namespace lozenge::input
