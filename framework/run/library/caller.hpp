// A caller's options in the engine's terms, and the engine's errors in the caller's.
#pragma once

#include <exception>
#include <lozenge/simulation.hpp>
#include <memory>
#include <mutex>

#include "job/job.hpp"
#include "run/context.hpp"

namespace lozenge {

/// Carries an exception from a caller's function. It has no base, so that the engine never takes it for its own.
struct CallerException {
    std::exception_ptr original;
};

class Caller {
public:
    /// `study` is what messages put before the name of a study's setting: "ConvergeOptions::".
    explicit Caller(const Options& options, const std::string& study = "");

    [[nodiscard]] const Wording& wording() const { return wording_; }
    [[nodiscard]] PythonCaller python(const Options& options) const;
    /// The job may outlive this object and the options.
    [[nodiscard]] Job load(const JobInput& input, const Options& options, bool is_to_relax = false) const;
    /// So may the context.
    [[nodiscard]] Context context(const Job& job, const Options& options) const;

    /// Every public function does its work inside this.
    template <class Work>
    auto attempt(const Work& work) const {
        try {
            return work();
        } catch (const CallerException& exception) {
            std::rethrow_exception(exception.original);
        } catch (const Refusal& refusal) {
            Message(refusal).refuse(wording_);
        } catch (const Failure& failure) {
            Message(failure).fail(wording_);
        }
    }

private:
    [[nodiscard]] static GivenField given_field(const std::string& key, const InitialArray& array);
    [[nodiscard]] GivenField given_field(const std::string& key, const InitialFunction& function) const;
    [[nodiscard]] GivenField given_field(const std::string& key, const InitialFunctionInSpace& function) const;

    /// The function, called in turn with the caller's others, and with its exceptions wrapped.
    template <class Value, class... Args>
    [[nodiscard]] std::function<Value(Args...)> guarded(const std::function<Value(Args...)>& function) const {
        return [function, turn = turn_](Args... args) {
            const std::lock_guard lock(*turn);
            try {
                return function(args...);
            } catch (...) {
                throw CallerException{std::current_exception()};
            }
        };
    }

    Wording wording_;
    std::shared_ptr<std::mutex> turn_ = std::make_shared<std::mutex>();
};

}  // namespace lozenge
