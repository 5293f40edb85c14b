// The two ways in which Lozenge's engine gives up.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

namespace lozenge {

class Message;

/// `what()` is the whole message: the place, the cause, and what to do.
class __attribute__((visibility("default"))) Error : public std::runtime_error {
public:
    struct Parts {
        std::string key;
        std::string cause;
        std::string mend;
    };

    explicit Error(const std::string& text) : Error(text, {"", text, ""}, nullptr) {}
    Error(const std::string& text, Parts parts, std::shared_ptr<const Message> message)
        : std::runtime_error(text),
          parts_(std::make_shared<const Parts>(std::move(parts))),
          message_(std::move(message)) {}

    /// The job's key that is at fault, such as "mesh.cells". Empty if no one key is.
    [[nodiscard]] const std::string& key() const noexcept { return parts_->key; }
    [[nodiscard]] const std::string& cause() const noexcept { return parts_->cause; }
    /// What to do about it. Empty if the cause says all.
    [[nodiscard]] const std::string& mend() const noexcept { return parts_->mend; }
    /// For the engine, which words it anew for each front end. It may be null.
    [[nodiscard]] const Message* message() const noexcept { return message_.get(); }

private:
    std::shared_ptr<const Parts> parts_;
    std::shared_ptr<const Message> message_;
};

/// The job, a plugin or the set-up cannot be used, and nothing has been written. The program's exit status is 2.
class __attribute__((visibility("default"))) Refusal : public Error {
public:
    using Error::Error;
};

/// Something went wrong while running. The program's exit status is 3.
class __attribute__((visibility("default"))) Failure : public Error {
public:
    using Error::Error;
};

}  // namespace lozenge
