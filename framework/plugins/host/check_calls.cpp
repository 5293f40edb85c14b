// The checks of how a model behaves when it is called.
#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <limits>
#include <thread>

#include "base/error.hpp"
#include "plugins/host/abi_care.hpp"
#include "plugins/host/checks.hpp"

namespace lozenge {
namespace {

bool same_result(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

/// `count` of the points, going round from `first`.
Points cycle_of(const Points& points, std::size_t first, std::size_t count) {
    Points chosen(count);
    for (std::size_t i = 0; i < count; ++i) chosen[i] = points[(first + i) % points.size()];
    return chosen;
}

/// `found` is for the cycle from `first`, and `expected` for the points as they are.
Fault compare_results(const Structure& structure, const ModelOutput& quantity, const Points& points,
                      const Columns& expected, const Columns& found, std::size_t first,
                      const std::string& circumstance) {
    for (std::size_t entry = 0; entry < found.size(); ++entry) {
        if (!contains(quantity.wanted, static_cast<int>(entry % max_fields))) continue;
        for (std::size_t i = 0; i < found[entry].size(); ++i) {
            const std::size_t point = (first + i) % points.size();
            const double value = found[entry][i];
            if (same_result(value, expected[entry][point])) continue;
            return fmt::format("{} at {} is {} alone, but {} at place {} {}.", quantity.entry_name(structure, entry),
                               describe_point(structure, points[point]), expected[entry][point],
                               is_unwritten(value) ? "is not written" : fmt::format("{}", value), i, circumstance);
        }
    }
    return std::nullopt;
}

Columns evaluate_singly(const Model& model, const ModelOutput& quantity, const Points& points) {
    Columns results(quantity.size(model.structure()));
    for (const Inputs& point : points) {
        const Columns single = evaluate(model, quantity, {point});
        for (std::size_t entry = 0; entry < results.size(); ++entry) results[entry].push_back(single[entry][0]);
    }
    return results;
}

/// The first result for which `is_bad(value, point)`, as "ENTRY is VALUE at POINT".
template <class Predicate>
Fault find_result(const Model& model, const Points& points, const Predicate& is_bad) {
    const Structure& structure = model.structure();
    for (const ModelOutput& quantity : outputs_of(structure)) {
        const Columns results = evaluate(model, quantity, points);
        for (std::size_t entry = 0; entry < results.size(); ++entry) {
            for (std::size_t i = 0; i < points.size(); ++i) {
                const double value = results[entry][i];
                if (!is_bad(quantity, value, i)) continue;
                return fmt::format("{} is {} at {}", quantity.entry_name(structure, entry),
                                   is_unwritten(value) ? "not written" : fmt::format("{}", value),
                                   describe_point(structure, points[i]));
            }
        }
    }
    return std::nullopt;
}

/// Evaluates one batch again and again, until `stop`.
Fault repeat_batch(const Model& model, const ModelOutput& quantity, const Points& points, const Columns& expected,
                   std::size_t first, const std::atomic<bool>& stop) {
    const Points batch = cycle_of(points, first, 256);
    try {
        Fault fault;
        do {
            fault = compare_results(model.structure(), quantity, points, expected, evaluate(model, quantity, batch),
                                    first, "of a batch while other threads call too");
        } while (!fault && !stop);
        return fault;
    } catch (const Failure& failure) {
        return failure.what();
    }
}

}  // namespace

Fault check_calls(const Model& model, const Points& points) {
    const FloatingPointGuard guard;
    for (const ModelOutput& quantity : outputs_of(model.structure())) (void)evaluate(model, quantity, points);
    return std::nullopt;
}

Fault check_written(const Model& model, const Points& points) {
    const Fault fault =
        find_result(model, points, [](const ModelOutput&, double value, std::size_t) { return is_unwritten(value); });
    return fault ? Fault(*fault + ". Every entry must be, zeros too.") : fault;
}

Fault check_finite(const Model& model, const Points& points) {
    const std::vector<double> S = evaluate(model, potential_quantity, points).front();
    if (std::none_of(S.begin(), S.end(), [](double value) { return std::isfinite(value); })) {
        return fmt::format("S is {} at {}, and is finite at none of {} points.", S.front(),
                           describe_point(model.structure(), points.front()), S.size());
    }
    const Fault fault = find_result(model, points, [&](const ModelOutput& quantity, double value, std::size_t i) {
        const bool is_derivative =
            quantity.kind == ModelOutput::Kind::gradient || quantity.kind == ModelOutput::Kind::hessian;
        return is_derivative && std::isfinite(S[i]) && !std::isfinite(value) && !is_unwritten(value);
    });
    return fault ? Fault(*fault + ", where S is finite.") : fault;
}

Fault check_batch(const Model& model, const Points& points, std::size_t count) {
    const Structure& structure = model.structure();
    const Points used = cycle_of(points, count, std::clamp<std::size_t>(count, 1, points.size()));
    const Points batch = cycle_of(used, 0, count);
    for (ModelOutput quantity : outputs_of(structure)) {
        const Columns expected = evaluate_singly(model, quantity, used);
        std::vector<FieldSet> choices{all_fields};
        if (quantity.kind == ModelOutput::Kind::gradient) {
            choices.push_back(structure.nonlinear);
            for (int f = 0; f < structure.size(); ++f) choices.push_back(only_field(f));
        }
        for (const FieldSet wanted : choices) {
            quantity.wanted = wanted;
            const std::string circumstance =
                fmt::format("of a batch of {}{}", count,
                            wanted == all_fields ? "" : " in which only some of the gradient is wanted");
            const Columns found = evaluate(model, quantity, batch, count % 3);
            if (Fault fault = compare_results(structure, quantity, used, expected, found, 0, circumstance))
                return fault;
        }
    }
    return std::nullopt;
}

Fault check_threads(const Model& model, const Points& points) {
    constexpr std::size_t thread_count = 4;
    for (const ModelOutput& quantity : outputs_of(model.structure())) {
        const Columns expected = evaluate_singly(model, quantity, points);
        std::vector<Fault> faults(thread_count);
        std::vector<std::thread> threads(thread_count);
        std::atomic<bool> stop = false;
        for (std::size_t k = 0; k < thread_count; ++k) {
            threads[k] = std::thread([&, k] { faults[k] = repeat_batch(model, quantity, points, expected, k, stop); });
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(quantity.kind == ModelOutput::Kind::gradient ? 40 : 5));
        stop = true;
        for (std::thread& thread : threads) thread.join();
        for (const Fault& fault : faults) {
            if (fault) return fault;
        }
    }
    return std::nullopt;
}

Fault check_floating_point(const Model& model, const Points& points) {
    const FloatingPointGuard guard;
    for (const ModelOutput& quantity : outputs_of(model.structure())) {
        (void)evaluate(model, quantity, points);
        const volatile double least = std::numeric_limits<double>::min();
        const volatile double subnormal = least / 4;
        const volatile double tiny = 1e-30;
        const bool rounds_to_nearest = 1 + tiny == 1 && 1 - tiny == 1;
        if (subnormal * 4 == least && rounds_to_nearest) continue;
        return fmt::format("computing {} leaves {}.", quantity.entry_name(model.structure(), 0),
                           rounds_to_nearest ? "flush-to-zero turned on" : "the rounding mode changed");
    }
    return std::nullopt;
}

}  // namespace lozenge
