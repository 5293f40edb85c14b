#include "relax/search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lozenge::relaxation {

Search::Search(Landscape& landscape, const RelaxRequest& request, Vector x, Vector targets)
    : landscape_(landscape),
      request_(request),
      start_(x),
      first_squares_(landscape.squares_of(x).values),
      descent_(landscape, std::move(x), std::move(targets)) {
    descent_.keep(reflections_of(landscape, start_));
}

bool Search::goes_on() {
    if (request_.progress && !is_stopped_)
        is_stopped_ = !request_.progress({iterations_, descent_.here().energy, descent_.residual()});
    return !is_stopped_;
}

bool Search::has_slopes() {
    const Landscape::Squares squares = landscape_.squares_of(descent_.here().x);
    const double error = std::clamp(100 * descent_.residual(), 1e-6, 1e-1);
    return squares.slopes > error * error * std::max(squares.values, first_squares_);
}

// A spike on one point has over half of its squared slope in the shortest third of the waves. A soliton with three
// points across its width has a hundredth.
bool Search::is_collapsed() {
    constexpr double spiky = 0.2;
    return landscape_.space().roughness(descent_.here().x).value_or(0) > spiky && has_slopes();
}

// A state that has outgrown its start, and still grows, is followed further the way it came, and along each unknown.
bool Search::runs_away() {
    const double before = std::exchange(reviewed_growth_, descent_.growth());
    if (descent_.growth() < std::max(10.0, 1.5 * before)) return false;
    const Vector travelled = descent_.here().x - start_;
    if (descent_.falls_for_ever(travelled)) return true;
    for (int unknown = 0; unknown < landscape_.form().count(); ++unknown) {
        const Vector shift = landscape_.space().uniform(unknown);
        if (descent_.falls_for_ever(shift.dot(travelled) * shift)) return true;
    }
    return false;
}

// With no tolerance, a force so faint may be left, since the pull of a far wall on a kink would take for ever to
// follow.
double Search::good_enough() {
    constexpr double faint_force = 1e-10, most_round_off = 1e-6;
    if (request_.tolerance > 0) return request_.tolerance;
    if (descent_.residual() <= faint_force) return faint_force;
    return std::clamp(10 * descent_.round_off(), faint_force, most_round_off);
}

Ending Search::settle() {
    constexpr double last_digits = 1e-15;
    constexpr double boundless = 1e30;  // No data miss their minimum by such a factor.
    constexpr int patience = 16;        // Steps in which the residual has not halved.
    Point best = descent_.here();
    double least = descent_.residual(), milestone = least;
    int idle = 0;
    while (!(descent_.residual() <= std::max(request_.tolerance, last_digits))) {
        if (iterations_ >= request_.most_iterations) return Ending::exhausted;
        const bool moved = descent_.step();
        ++iterations_;
        if (!goes_on()) return Ending::stopped;
        if (descent_.growth() > boundless) return Ending::unbounded;
        if (iterations_ == next_review_) {
            next_review_ *= 2;
            if (runs_away()) return Ending::unbounded;
            if (is_collapsed()) return Ending::collapsed;
        }

        // Near round-off the residual wanders, so the best state is kept.
        constexpr double near_the_end = 1e-6;
        if (descent_.residual() < least || least > near_the_end) {
            least = descent_.residual();
            if (least <= near_the_end) best = descent_.here();
        }
        idle = least < milestone / 2 ? 0 : idle + 1;
        if (idle == 0) milestone = least;
        if (moved && (idle == 0 || idle % patience != 0 || least > near_the_end)) continue;
        const bool is_good = least <= good_enough();
        if (moved && !is_good && least > 10 * descent_.round_off()) continue;
        if (least < descent_.residual()) descent_.return_to(std::move(best));
        if (is_good) break;
        return runs_away() ? Ending::unbounded : is_collapsed() ? Ending::collapsed : Ending::stalled;
    }
    return is_collapsed() ? Ending::collapsed : Ending::stationary;
}

// A flat direction curves by about the residual, and differences of the force err by about 10⁻⁶.
double Search::slack() const { return std::max(1e-5, 10 * descent_.residual()); }

Ending Search::leave_saddles() {
    constexpr int most_saddles = 64;
    constexpr double nudge = 0.02;  // Of the amplitude.
    Ending ending = settle();
    for (int count = 0; ending == Ending::stationary; ++count) {
        if (count == most_saddles) return Ending::stalled;
        const Descent::Curvature curvature = descent_.search_curvature(slack(), [&] { return goes_on(); });
        if (is_stopped_) return Ending::stopped;
        if (!curvature.is_settled) {
            warnings_.emplace_back(
                "relax: the state is stationary, but the test that it is a minimum did not finish. Run it with a small "
                "disturbance to see whether it stays.");
        }
        Point saddle = descent_.here();
        if (!curvature.falling || !descent_.push(*curvature.falling, nudge)) break;
        ending = settle();
        const double round_off = 1e-13 * (descent_.square() + std::abs(saddle.energy));
        if (ending == Ending::stationary && descent_.here().energy > saddle.energy - round_off) {
            descent_.return_to(std::move(saddle));
            break;
        }
    }
    return ending;
}

Ending Search::find_minimum() {
    const Ending ending = leave_saddles();
    if (ending != Ending::stationary || descent_.kept().empty()) return ending;
    // If the problem only seemed to have the symmetry, a force is left that breaks it.
    const double within = descent_.residual();
    descent_.keep({});
    if (descent_.residual() > std::max(good_enough(), 2 * within)) return leave_saddles();
    if (descent_.search_curvature(10 * slack(), [&] { return goes_on(); }).falling) {
        warnings_.emplace_back(
            "initial: the data change sign under a reflection in the middle of the domain, and the state has the least "
            "energy among those that do. It stands still, but a state without that symmetry has less. To reach that "
            "one, move the data a little off the middle.");
    }
    return is_stopped_ ? Ending::stopped : ending;
}

}  // namespace lozenge::relaxation
