// The energy and the held invariants as functions of a state's coefficients, and the metric that measures its changes.
#pragma once

#include <memory>

#include "problem/point_batch.hpp"
#include "relax/densities.hpp"
#include "relax/space.hpp"

namespace lozenge::relaxation {

struct Point {
    Vector x;
    Vector held;
    Matrix normals;  ///< A column for the gradient of each held invariant.
    double energy = 0;
    Vector gradient;
    double amplitude = 0;  ///< The largest of the unknowns, in units of their typical sizes.
};

/// Its parts refer to each other, so it stays where it was made.
class Landscape {
public:
    /// The problem is in natural units.
    Landscape(Problem problem, StaticForm form, double factor, const MethodChoice& method, std::vector<Quantity> held);
    Landscape(const Landscape&) = delete;
    Landscape& operator=(const Landscape&) = delete;

    [[nodiscard]] const Problem& problem() const { return problem_; }
    [[nodiscard]] const StaticForm& form() const { return form_; }
    [[nodiscard]] double factor() const { return factor_; }
    [[nodiscard]] const std::vector<Quantity>& held() const { return held_; }
    [[nodiscard]] Space& space() { return *space_; }
    [[nodiscard]] const std::vector<double>& nodes() const { return nodes_; }
    [[nodiscard]] const Batch& medium() const { return medium_.batch(); }
    [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

    /// The jets at the nodes. They last until the next call of any function here.
    [[nodiscard]] const Matrix& jets_of(const Vector& x);
    // Each of these fills its own members of a point, from x. The first also reads the last known amplitude.
    void find_held(Point& point);
    void find_energy(Point& point);

    /// The state nearest to these values of the unknowns at the nodes. It sets the plain metric.
    [[nodiscard]] Vector fitted_to(const Matrix& values);
    /// That of ∫ Σ (unknown/typical size)².
    void set_plain_metric();
    /// That of the second derivatives of E − Σ μ N with respect to each jet. Returns the state's square in it.
    /// A `broad` one makes the derivatives so stiff that a force spreads over the state's whole width.
    double set_energy_metric(const Vector& x, const Vector& multipliers, double amplitude, bool broad);

    /// The largest entry of a change of x, in units of the unknowns' typical sizes.
    [[nodiscard]] double extent_of(const Vector& change) const;
    /// ∫ Σ (jet/typical size)² over the unknowns, and over their derivatives.
    struct Squares {
        double values = 0;
        double slopes = 0;
    };
    [[nodiscard]] Squares squares_of(const Vector& x);

private:
    /// Calls `task(first, count)` for each piece of the nodes.
    void for_pieces(const std::function<void(Eigen::Index first, Eigen::Index count)>& task) const;
    [[nodiscard]] double integrate(const Density& density, const Vector& x, double amplitude, Vector& gradient);
    [[nodiscard]] Matrix curvatures(const Vector& multipliers, double amplitude) const;
    [[nodiscard]] double wavenumber_of_state(const Matrix& stiffness) const;
    void broaden(Matrix& stiffness, double wavenumber) const;

    Problem problem_;
    StaticForm form_;
    double factor_;
    std::vector<Quantity> held_;
    std::unique_ptr<Space> space_;
    std::vector<double> nodes_;
    Vector weights_;
    PointBatch medium_;
    Vector sizes_;  ///< The typical ones of the jets.
    Density energy_;
    std::vector<Density> held_densities_;
    Matrix jets_;
    Matrix slopes_;
    std::int64_t evaluations_ = 0;
};

}  // namespace lozenge::relaxation
