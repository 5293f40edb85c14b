#include "relax/descent.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"

namespace lozenge::relaxation {
namespace {

/// No step changes an unknown by more than this share of the amplitude, so that none leaps over a ridge.
constexpr double longest_step = 0.25;
/// Below this share of the amplitude, the slopes at the two ends of a step tell the change in energy better than the
/// energies do, whose difference drowns in round-off long before the force does.
constexpr double short_step = 1e-3;
/// A state that fades to this share of its first amplitude counts as 0, and is measured against that size.
constexpr double faded = 1e-4;
/// Above this residual the state's shape still changes much.
constexpr double far_from_rest = 1e-2;
constexpr int most_broad_steps = 64;

/// matrix⁻¹ · sides, also where there are no equations.
Vector small_solve(const Matrix& matrix, const Vector& sides) {
    return sides.size() == 0 ? sides : Vector(LuFactors(matrix).solve(sides));
}

/// aᵀb for a few long columns.
Matrix column_products(const Values& a, const Values& b) {
    Matrix products(a.cols(), b.cols());
    for (Eigen::Index j = 0; j < a.cols(); ++j) {
        for (Eigen::Index k = 0; k < b.cols(); ++k) products(j, k) = a.col(j).dot(b.col(k));
    }
    return products;
}

void subtract_columns(const Matrix& columns, const Vector& weights, Vector& from) {
    for (Eigen::Index k = 0; k < weights.size(); ++k) from -= weights[k] * columns.col(k);
}

/// The largest distance to the surface of one invariant, as a share of the state's size in the same metric.
double distance_to_surface(const Vector& misfits, const Matrix& gram, double square) {
    if (!misfits.allFinite()) return HUGE_VAL;
    double distance = 0;
    for (Eigen::Index k = 0; k < misfits.size(); ++k) {
        if (misfits[k] != 0)
            distance = std::max(distance, std::abs(misfits[k]) / std::sqrt(gram(k, k)) / std::sqrt(square));
    }
    return distance;
}

/// Newton's method has arrived at round-off, or is near it and gains no more.
bool has_arrived(double distance, double last) {
    return distance <= 1e-15 || (distance < 1e-11 && distance > last / 2);
}

void require_independent(const std::vector<Quantity>& held, const Matrix& gram) {
    constexpr double least_share = 1e-12;  // Of a normal's square, which the earlier ones must leave unexplained.
    for (Eigen::Index k = 0; k < gram.rows(); ++k) {
        if (!(gram(k, k) > 0)) {
            refuse(
                "relax.hold.{}: no small change of the initial data alters it. Give data that are not 0, or leave "
                "it out if the boundary fixes it.",
                held[k].name);
        }
        const Vector overlaps = gram.col(k).head(k);
        if (gram(k, k) - overlaps.dot(small_solve(gram.topLeftCorner(k, k), overlaps)) > least_share * gram(k, k))
            continue;
        refuse(
            "relax.hold.{}: at the initial data it cannot change apart from the other held invariants. Leave one of "
            "them out, or give other data.",
            held[k].name);
    }
}

}  // namespace

// Newton's method along the normals of the plain metric. For a mass that just scales the data, and for a charge it
// sets them turning.
Vector with_held_values(Landscape& landscape, Vector x, const Vector& targets) {
    constexpr int most_increments = 300;  // Each may double or halve the state.
    if (targets.size() == 0) return x;
    landscape.set_plain_metric();
    Point point{std::move(x)};
    double last = HUGE_VAL;
    for (int count = 0; count < most_increments; ++count) {
        point.amplitude = landscape.extent_of(point.x);
        landscape.find_held(point);
        Matrix lifts = point.normals;
        for (Eigen::Index k = 0; k < lifts.cols(); ++k) lifts.col(k) = landscape.space().divide_by_metric(lifts.col(k));
        const Matrix gram = column_products(point.normals, lifts);
        if (count == 0) require_independent(landscape.held(), gram);
        const Vector misfits = point.held - targets;
        const double square = landscape.squares_of(point.x).values;
        const double distance = distance_to_surface(misfits, gram, square);
        if (has_arrived(distance, last)) return point.x;
        last = distance;
        const Vector weights = small_solve(gram, misfits);
        if (!weights.allFinite()) break;
        const double length = std::sqrt(weights.dot(misfits) / square);
        subtract_columns(lifts, square > 0 && length > 1 ? Vector(weights / length) : weights, point.x);
    }
    const bool is_one = targets.size() == 1;
    refuse("relax.hold{}: no state near the initial data has {}. Check {}, or give data that come nearer.",
           is_one ? "." + landscape.held().front().name : "",
           is_one ? fmt::format("the value {}", targets[0]) : "all these values", is_one ? "its sign" : "their signs");
}

Descent::Descent(Landscape& landscape, Vector x, Vector targets)
    : landscape_(landscape), targets_(std::move(targets)), here_{std::move(x)} {
    landscape_.find_energy(here_);
    landscape_.find_held(here_);
    if (!std::isfinite(here_.energy) || !here_.gradient.allFinite()) {
        refuse(
            "initial: the energy of these data, or its gradient, is not finite. Check that the model and its medium "
            "have a value at every point.");
    }
    first_amplitude_ = here_.amplitude > 0 ? here_.amplitude : 1;
    // The metric and the multipliers each depend on the other.
    multipliers_ = Vector::Zero(targets_.size());
    renew_metric();
    if (targets_.size() > 0) renew_metric();
    least_square_ = faded * faded * square_;
    // A cloud that is far too narrow would spread by a healing length a step, while round-off grew ahead of it into
    // domains of either sign. So it first takes steps as broad as itself, straight downhill, which change no sign.
    is_broad_ = residual_ > 3 * far_from_rest;
    if (is_broad_) renew_metric();
}

void Descent::renew_metric() {
    square_ = std::max(landscape_.set_energy_metric(here_.x, multipliers_, reach(), is_broad_), least_square_);
    amplitude_of_metric_ = std::max(here_.amplitude, faded * first_amplitude_);
    find_force();
}

Vector Descent::divided_by_metric(const Vector& gradient) {
    return symmetric_part(landscape_.space(), kept_, landscape_.space().divide_by_metric(gradient));
}

Vector Descent::tangent_for(Vector& force) {
    subtract_columns(here_.normals, small_solve(gram_, column_products(lifts_, force)), force);
    return divided_by_metric(force);
}

void Descent::find_force() {
    lifts_.resize(here_.normals.rows(), here_.normals.cols());
    for (Eigen::Index k = 0; k < lifts_.cols(); ++k) lifts_.col(k) = divided_by_metric(here_.normals.col(k));
    gram_ = column_products(here_.normals, lifts_);
    multipliers_ = small_solve(gram_, column_products(lifts_, here_.gradient));
    force_ = here_.gradient;
    subtract_columns(here_.normals, multipliers_, force_);
    tangent_ = tangent_for(force_);
    residual_ = std::sqrt(std::abs(force_.dot(tangent_)) / square_);
}

// A held invariant whose normal lacks a symmetry, as a momentum's may, rules it out as the force does.
void Descent::keep(std::vector<Reflection> reflections) {
    const Space& space = landscape_.space();
    std::erase_if(reflections, [&](const Reflection& reflection) {
        const auto breaks = [&](const Vector& change, double size) {
            const Vector rest = change - symmetric_part(space, {&reflection, 1}, change);
            return !(landscape_.extent_of(rest) <= 10 * symmetry_tolerance * size);
        };
        bool is_broken = breaks(tangent_, reach());
        for (Eigen::Index k = 0; k < lifts_.cols(); ++k)
            is_broken = is_broken || breaks(lifts_.col(k), landscape_.extent_of(lifts_.col(k)));
        return is_broken;
    });
    if (reflections.empty() && kept_.empty()) return;
    kept_ = std::move(reflections);
    find_force();
    if (kept_.empty()) return;
    if (std::optional<Point> point = on_surface(symmetric_part(space, kept_, here_.x))) return_to(std::move(*point));
}

void Descent::return_to(Point point) {
    here_ = std::move(point);
    secants_.clear();
    compliance_ = 1;
    find_force();
}

bool Descent::push(const Vector& direction, double share) {
    std::optional<Point> point = on_surface(here_.x + share * reach() / landscape_.extent_of(direction) * direction);
    if (point) return_to(std::move(*point));
    return point.has_value();
}

std::optional<Point> Descent::on_surface(Vector x) {
    constexpr int most_increments = 20;
    Point point{.x = std::move(x), .amplitude = here_.amplitude};
    double last = HUGE_VAL;
    for (int count = 0; count < most_increments; ++count) {
        landscape_.find_held(point);
        const Vector misfits = point.held - targets_;
        const double distance = distance_to_surface(misfits, gram_, square_);
        if (has_arrived(distance, last)) {
            landscape_.find_energy(point);
            if (!std::isfinite(point.energy) || !point.gradient.allFinite()) break;
            return point;
        }
        if (!(distance < last)) break;
        last = distance;
        subtract_columns(lifts_, small_solve(column_products(point.normals, lifts_), misfits), point.x);
    }
    return std::nullopt;
}

// The two loops of L-BFGS, about the inverse Hessian compliance · P⁻¹.
Vector Descent::quasi_newton_direction() {
    if (secants_.empty()) return -compliance_ * tangent_;
    std::vector<double> shares(secants_.size());
    Vector rest = -force_;
    for (std::size_t k = secants_.size(); k-- > 0;) {
        shares[k] = secants_[k].step.dot(rest) / secants_[k].product;
        rest -= shares[k] * secants_[k].change;
    }
    Vector direction = tangent_for(rest);
    direction *= compliance_;
    for (std::size_t k = 0; k < secants_.size(); ++k)
        direction += (shares[k] - secants_[k].change.dot(direction) / secants_[k].product) * secants_[k].step;
    subtract_columns(lifts_, small_solve(gram_, column_products(here_.normals, direction)), direction);
    return direction;
}

// Wolfe's conditions, with their customary constants: the energy falls by a share of what the first slope promises, and
// the slope has eased. A step that is still steep is lengthened, and one that has gone too far is cut back.
std::optional<Point> Descent::search_line(const Vector& direction) {
    constexpr double least_fall = 1e-4, steep = 0.9;
    constexpr int most_trials = 30;
    const double first_slope = force_.dot(direction), extent = landscape_.extent_of(direction) / reach();
    if (!(first_slope < 0)) return std::nullopt;
    const double longest = longest_step / extent;
    double length = std::min(1.0, longest);
    std::optional<Point> best;
    bool was_cut = false;
    for (int trial = 0; trial < most_trials; ++trial) {
        std::optional<Point> point = on_surface(here_.x + length * direction);
        double slope = HUGE_VAL, rise = HUGE_VAL;
        if (point) {
            // The return to the surface bends the path along P⁻¹G.
            const Vector bend =
                small_solve(column_products(point->normals, lifts_), column_products(point->normals, direction));
            slope = point->gradient.dot(direction) - bend.dot(Vector(column_products(lifts_, point->gradient)));
            const bool is_short =
                length * extent < short_step || -length * first_slope < 1e-14 * std::abs(here_.energy);
            rise = is_short ? length * (first_slope + slope) / 2 : point->energy - here_.energy;
        }
        if (rise <= least_fall * length * first_slope) {
            best = std::move(point);
            if (was_cut || slope > steep * first_slope || length == longest) break;
            length = std::min(4 * length, longest);
        } else {
            if (best) break;
            was_cut = true;
            // To the lowest point of the parabola with these slopes.
            length *= slope > 0 ? std::clamp(first_slope / (first_slope - slope), 0.1, 0.5) : 0.25;
        }
    }
    return best;
}

bool Descent::step() {
    // Each secant costs four passes through memory, which on a large grid outweigh the steps that it saves.
    const std::size_t most_secants = here_.x.size() <= 1 << 15 ? 20 : 5;
    std::optional<Point> next = search_line(quasi_newton_direction());
    if (!next && !secants_.empty()) {
        secants_.clear();
        compliance_ = 1;
        next = search_line(quasi_newton_direction());
    }
    if (!next) return false;

    Secant secant{next->x - here_.x, std::move(force_)};
    const Vector last_tangent = std::move(tangent_);
    here_ = std::move(*next);
    find_force();
    secant.change = force_ - secant.change;
    secant.product = secant.step.dot(secant.change);
    const double change_squared = secant.change.dot(tangent_ - last_tangent);
    if (secant.product > 0 && change_squared > 0) {
        compliance_ = std::clamp(secant.product / change_squared, 1e-3, 10.0);
        if (secants_.size() == most_secants) secants_.pop_front();
        if (!is_broad_) secants_.push_back(std::move(secant));
    }

    // The metric follows the state while that still changes: often at first, and with its amplitude.
    ++steps_;
    const bool is_due =
        residual_ > far_from_rest ? steps_ % 4 == 0 : residual_ > 1e-6 && (steps_ == 16 || steps_ % 64 == 0);
    const double change = std::max(here_.amplitude, faded * first_amplitude_) / amplitude_of_metric_;
    const bool ends_broad = is_broad_ && (residual_ < far_from_rest || steps_ == most_broad_steps);
    if (ends_broad) is_broad_ = false;
    if (is_due || ends_broad || std::max(change, 1 / change) > 1.5) renew_metric();
    return true;
}

Vector Descent::force_at(Vector x) {
    Point point{std::move(x)};
    landscape_.find_energy(point);
    landscape_.find_held(point);
    subtract_columns(point.normals, multipliers_, point.gradient);
    return std::move(point.gradient);
}

double Descent::round_off() {
    const Vector last_bits = 0x1p-51 * patternless(here_.x.size(), 1, 1);
    Vector change = force_at(here_.x + here_.x.cwiseProduct(last_bits)) - force_;
    const Vector tangent = tangent_for(change);
    return std::sqrt(std::abs(change.dot(tangent)) / square_);
}

bool Descent::falls_for_ever(const Vector& direction) {
    constexpr int doublings = 64;
    const double extent = landscape_.extent_of(direction);
    double last = here_.energy;
    for (int k = 0; extent > 0 && k < doublings; ++k) {
        const std::optional<Point> point = on_surface(here_.x + std::ldexp(reach() / extent, k) * direction);
        if (!point || !(point->energy < last)) return false;
        last = point->energy;
    }
    return extent > 0;
}

// Conjugate gradients for (Hessian + slack · P) y = b, where b has no pattern. While every curvature that they meet is
// positive, they cannot shrink the part of the remainder that lies along a negative one. That part is about 1/√n of b
// at first, so a remainder far below it shows that there is none.
Descent::Curvature Descent::search_curvature(double slack, const std::function<bool()>& goes_on) {
    constexpr int most_products = 3000;
    constexpr double chance_of_a_miss = 1e-3;
    constexpr double probe = 1e-6;  // The share of the amplitude over which the force is differenced.
    Vector remainder = patternless(here_.x.size(), 1, 2);
    for (int j = 0; j < landscape_.form().count(); ++j)
        landscape_.space().part(remainder, j) /= landscape_.problem().scales.of(landscape_.form().unknowns[j]);
    Vector direction = tangent_for(remainder), weighted = remainder;  // The second is P times the first.
    double left = remainder.dot(direction);
    const double enough = left * chance_of_a_miss * chance_of_a_miss / static_cast<double>(here_.x.size());
    for (int count = 0; count < most_products && goes_on(); ++count) {
        if (!(left > enough)) return {};
        const double length = probe * reach() / landscape_.extent_of(direction);
        const Vector product = (force_at(here_.x + length * direction) - force_) / length + slack * weighted;
        const double curvature = direction.dot(product);
        if (std::isnan(curvature)) break;
        if (curvature <= 0) return {direction};
        remainder -= left / curvature * product;
        const Vector tangent = tangent_for(remainder);
        const double before = std::exchange(left, remainder.dot(tangent));
        direction = tangent + left / before * direction;
        weighted = remainder + left / before * weighted;
    }
    return {.is_settled = false};
}

}  // namespace lozenge::relaxation
