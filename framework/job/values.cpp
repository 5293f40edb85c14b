#include "job/values.hpp"

#include <cmath>

namespace lozenge::input {
namespace {

formula::Formula parse_for(const Entry& entry, const std::string& text, const formula::Scope& scope) {
    try {
        return formula::parse(text, scope);
    } catch (const formula::Error& error) {
        entry.reject("{}", error.what());
    }
}

void require_finite(const Entry& entry, double value) {
    if (std::isfinite(value)) return;
    entry.reject("the value is not finite ({}). Look for a division by 0, an overflow, or an argument out of range.",
                 std::isnan(value) ? "NaN" : "infinite");
}

}  // namespace

SpaceTimeFunction make_function(const std::string& name, const formula::Formula& formula) {
    // NOLINTNEXTLINE(readability-non-const-parameter)
    auto evaluate = [program = formula::Program({formula})](std::size_t count, const double* x, const double* t,
                                                            double* values) {
        const double* const variables[] = {x, t};
        program.evaluate(count, variables, &values);
    };
    return {name, std::move(evaluate), formula.depends_on(variable_x), formula.depends_on(variable_t)};
}

formula::Formula Values::parse(const Entry& entry, const std::string& text,
                               const std::vector<std::string>& variables) const {
    return parse_for(entry, text, {variables, scope_.constants});
}

double Values::real(const Entry& entry) const {
    const double value = entry.is_text() ? parse_for(entry, entry.text(), scope_).constant().value() : entry.number();
    require_finite(entry, value);
    return value;
}

double Values::positive(const Entry& entry) const {
    const double value = real(entry);
    if (value <= 0) entry.reject("must be positive, but is {}.", value);
    return value;
}

std::int64_t Values::whole(const Entry& entry, std::int64_t least, std::int64_t most) const {
    const double value = real(entry);
    const double nearest = std::round(value);
    const bool is_whole = std::abs(value - nearest) <= 1e-14 * std::abs(nearest);  // 90/0.3 is 300.
    if (!is_whole || nearest < static_cast<double>(least) || nearest > static_cast<double>(most)) {
        entry.reject("must be a whole number from {} to {}, but is {}.", least, most, value);
    }
    return static_cast<std::int64_t>(nearest);
}

formula::Formula Values::in_space_time(const Entry& entry) const {
    formula::Formula result =
        entry.is_text() ? parse(entry, entry.text(), {"x", "t"}) : formula::Formula(entry.number());
    require_finite(entry, result.constant().value_or(0));
    return result;
}

}  // namespace lozenge::input
