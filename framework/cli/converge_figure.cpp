#include "cli/converge_figure.hpp"

#include <fmt/format.h>

namespace lozenge::cli {
namespace {

plot::Curve error_curve(const ConvergenceReport& report, int stages, std::size_t k) {
    plot::Curve curve{.colour = plot::palette(stages - 1), .marker = static_cast<plot::Marker>(1 + (stages - 1) % 5)};
    for (const TrialResult& trial : report.found.results) {
        if (trial.stages != stages) continue;
        curve.x.push_back(trial.step);
        curve.y.push_back(trial.errors[k].error);
    }
    const SchemeTraits& traits = report.study.method.scheme->traits();
    curve.name = traits.most_stages == 1 ? std::string(traits.title) : plot::tex(fmt::format("$r = {}$", stages));
    return curve;
}

/// A dotted line of the order that the scheme should have, just below the middle of the curve.
void add_order_guide(const plot::Curve& curve, int order, plot::Panel& panel) {
    const std::size_t first = (curve.x.size() - 1) / 2;
    if (first + 1 == curve.x.size() || !(curve.y[first] > 0) || !(curve.x[first + 1] > 0)) return;
    const double high = 0.45 * curve.y[first];
    const double low = high * std::pow(curve.x[first + 1] / curve.x[first], order);
    panel.curves.push_back({.x = {curve.x[first], curve.x[first + 1]},
                            .y = {high, low},
                            .colour = curve.colour,
                            .line = plot::Line::dotted});
    panel.notes.push_back({std::sqrt(curve.x[first] * curve.x[first + 1]), std::sqrt(high * low),
                           plot::tex(fmt::format(" $Δt^{}$", order)), 0, 1, curve.colour.value_or(plot::black)});
}

}  // namespace

plot::Figure convergence_figure(const ConvergenceReport& report) {
    const Study& study = report.study;
    const std::optional<double>& tolerance = report.tolerance;
    plot::Figure figure{.columns = study.fields.size() > 1 ? 2 : 1};
    for (std::size_t k = 0; k < study.fields.size(); ++k) {
        const plot::Label kind = study.has_exact(study.fields[k]) ? "error in " : "estimated error in ";
        plot::Panel panel{.x = {.label = plot::tex("$Δt$"), .log = true},
                          .y = {.label = kind + plot::symbol(report.studied_name(k)), .log = true}};
        for (int stages = 1; stages <= max_stages; ++stages) {
            const plot::Curve curve = error_curve(report, stages, k);
            if (curve.x.empty()) continue;
            panel.curves.push_back(curve);
            // Two stage counts with one order share a guide.
            const int order = study.method.scheme->order(stages, study.on_corners);
            const bool shares = study.method.scheme->order(stages + 1, study.on_corners) == order &&
                                !error_curve(report, stages + 1, k).x.empty();
            if (!tolerance && study.fields[k] == 0 && !shares) add_order_guide(curve, order, panel);
        }
        if (tolerance) {
            panel.curves.push_back({.x = {1e-30, 1e30},
                                    .y = {*tolerance, *tolerance},
                                    .name = "tolerance",
                                    .colour = plot::grey,
                                    .line = plot::Line::dashed,
                                    .guide = true});
        }
        figure.panels.push_back(panel);
    }
    return figure;
}

}  // namespace lozenge::cli
