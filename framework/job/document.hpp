// The JSON of a job, and where each part of it came from.
#pragma once

#include <filesystem>
#include <memory>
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
    [[nodiscard]] std::string place() const;
    [[noreturn]] void expect(std::string_view what) const;
    template <class... Args>
    [[noreturn]] void reject(fmt::format_string<Args...> message, Args&&... args) const {
        refuse("{}: {}", place(), fmt::format(message, std::forward<Args>(args)...));
    }
    /// Calls a function that knows nothing of the job, and puts this place before its refusal.
    template <class Function>
    auto on_behalf(Function function) const {
        try {
            return function();
        } catch (const Refusal& refusal) {
            reject("{}", refusal.what());
        }
    }

private:
    friend class Document;

    const Document* document_;
    const JobJson* value_;
    std::string key_;
    std::string name_;
};

/// Copies share what they have not changed. A change ends the life of the entries taken from that copy.
class Document {
public:
    explicit Document(const std::filesystem::path& file);

    [[nodiscard]] Entry root() const { return {*this, *json_, "", ""}; }
    [[nodiscard]] std::string text() const;
    [[nodiscard]] std::string place_of(const std::string& key) const;
    /// Whether the key was given by one of the functions below, and not by the file.
    [[nodiscard]] bool is_added(const std::string& key) const;

    /// Applies the argument of a `--set`.
    void assign(const std::string& assignment);
    /// `origin` names the cause of the change in messages.
    void set(const std::string& key, double value, const std::string& origin);
    void set(const std::string& key, const Entry& value, const std::string& origin);
    void remove(const std::string& key);

private:
    /// A null `value` removes the key.
    void put(const std::string& key, const JobJson& value, const std::string& origin);

    std::string file_;
    std::shared_ptr<const JobJson> json_;
    std::shared_ptr<const KeyLines> lines_;
    std::map<std::string, std::string> origins_;  ///< Of the keys that were changed.
};

}  // namespace lozenge::input
