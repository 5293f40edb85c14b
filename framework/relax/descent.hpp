// Steps downhill on the surface on which the held invariants N have their values, by the L-BFGS method in the metric P.
// With the normals G = ∇N, the multipliers are those that leave the least force:
//
//     force = ∇E − G μ,    GᵀP⁻¹ force = 0.
//
// Each trial goes along the surface's tangent, and returns to it along P⁻¹G. Flat directions, such as a phase or a
// translation, feel no force, and so need no care.
#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "relax/reflections.hpp"

namespace lozenge::relaxation {

/// The state near x that has these values of the held invariants. Refuses values that it cannot reach.
[[nodiscard]] Vector with_held_values(Landscape& landscape, Vector x, const Vector& targets);

class Descent {
public:
    /// x has the held values. Refuses it if its energy is not finite. The landscape must outlive this object.
    Descent(Landscape& landscape, Vector x, Vector targets);

    [[nodiscard]] const Point& here() const { return here_; }
    [[nodiscard]] const Vector& multipliers() const { return multipliers_; }
    /// √(forceᵀP⁻¹ force / square).
    [[nodiscard]] double residual() const { return residual_; }
    /// The state's own square in the metric, which is an energy.
    [[nodiscard]] double square() const { return square_; }
    /// The amplitude now, as a multiple of that at the start.
    [[nodiscard]] double growth() const { return here_.amplitude / first_amplitude_; }

    /// From now on it stays among the states with those of these symmetries that the force has too.
    void keep(std::vector<Reflection> reflections);
    [[nodiscard]] const std::vector<Reflection>& kept() const { return kept_; }

    /// False if no step lowers the energy.
    bool step();
    /// Goes to a point that it has been at before.
    void return_to(Point point);
    /// Moves by this share of the amplitude along a tangent. False if the surface is out of reach there.
    bool push(const Vector& direction, double share);

    /// The residual that rounding the state to its last bit would cause.
    [[nodiscard]] double round_off();
    /// Whether the energy falls at each doubling of the distance along this direction, as far as numbers go.
    [[nodiscard]] bool falls_for_ever(const Vector& direction);

    struct Curvature {
        std::optional<Vector> falling;  ///< A tangent along which the energy curves down.
        bool is_settled = true;         ///< False if the search ended without an answer.
    };
    /// Seeks a curvature below −slack times the metric's, for as long as `goes_on` allows.
    [[nodiscard]] Curvature search_curvature(double slack, const std::function<bool()>& goes_on);

private:
    /// An earlier step, the change of the force in it, and their product.
    struct Secant {
        Vector step;
        Vector change;
        double product = 0;
    };

    /// The size by which changes are judged. A state that fades away keeps that of its start.
    [[nodiscard]] double reach() const { return std::max(here_.amplitude, first_amplitude_); }
    void renew_metric();
    void find_force();
    [[nodiscard]] Vector divided_by_metric(const Vector& gradient);
    /// Takes the normals out of a force, and returns the tangent P⁻¹ force.
    [[nodiscard]] Vector tangent_for(Vector& force);
    /// ∇E − G μ at any state, with the present μ.
    [[nodiscard]] Vector force_at(Vector x);
    [[nodiscard]] Vector quasi_newton_direction();
    [[nodiscard]] std::optional<Point> on_surface(Vector x);
    [[nodiscard]] std::optional<Point> search_line(const Vector& direction);

    Landscape& landscape_;
    Vector targets_;
    std::vector<Reflection> kept_;
    Point here_;
    double first_amplitude_ = 0;
    double least_square_ = 0;

    double square_ = 0;
    double amplitude_of_metric_ = 0;
    std::int64_t steps_ = 0;
    bool is_broad_ = false;

    Matrix lifts_;  ///< P⁻¹G
    Matrix gram_;   ///< GᵀP⁻¹G
    Vector multipliers_;
    Vector force_;
    Vector tangent_;  ///< P⁻¹ force
    double residual_ = 0;

    std::deque<Secant> secants_;
    double compliance_ = 1;  ///< The multiple of P⁻¹ that the last secant found for the inverse Hessian.
};

}  // namespace lozenge::relaxation
