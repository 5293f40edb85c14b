#include "relax/landscape.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/parallel.hpp"

namespace lozenge::relaxation {
namespace {

/// The nodes of cells cannot see every polynomial, so each derivative has at least this stiffness at the scale of the
/// mesh, as a share of its unknown's.
constexpr double faint_stiffness = 1e-4;

}  // namespace

Landscape::Landscape(Problem problem, StaticForm form, double factor, const MethodChoice& method,
                     std::vector<Quantity> held)
    : problem_(std::move(problem)),
      form_(std::move(form)),
      factor_(factor),
      held_(std::move(held)),
      space_(problem_.mesh.of_points ? make_point_space(problem_, form_, method.discretisation)
                                     : make_cell_space(problem_, form_, method, factor)),
      nodes_(space_->grid().positions({0, space_->grid().points()})),
      weights_(as_vector(space_->grid().weights({0, space_->grid().points()}))),
      medium_(problem_, {}, nodes_, problem_.start_time),
      sizes_(jet_sizes(problem_, form_)),
      energy_(energy_density(problem_, form_, medium(), factor)),
      jets_(Matrix::Zero(weights_.size(), sizes_.size())),
      slopes_(jets_) {
    held_densities_.reserve(held_.size());
    for (const Quantity& quantity : held_) held_densities_.push_back(held_density(problem_, form_, medium(), quantity));
}

void Landscape::for_pieces(const std::function<void(Eigen::Index, Eigen::Index)>& task) const {
    const Eigen::Index points = weights_.size();
    run_in_parallel((points + points_per_piece - 1) / points_per_piece, space_->threads(), [&](std::int64_t k, int) {
        task(k * points_per_piece, std::min(points_per_piece, points - k * points_per_piece));
    });
}

const Matrix& Landscape::jets_of(const Vector& x) {
    space_->find_jets(x, energy_.reads, jets_);
    return jets_;
}

double Landscape::integrate(const Density& density, const Vector& x, double amplitude, Vector& gradient) {
    space_->find_jets(x, density.reads, jets_);
    std::vector<long double> sums(weights_.size() / points_per_piece + 1);
    for_pieces([&](Eigen::Index first, Eigen::Index count) {
        const auto weights = weights_.segment(first, count);
        auto slopes = slopes_.middleRows(first, count);
        slopes.setZero();
        sums[first / points_per_piece] =
            weights.dot(density.evaluate(first, jets_.middleRows(first, count), amplitude, slopes));
        for (const int j : density.reads) slopes.col(j).array() *= weights.array();
    });
    gradient = space_->gather(slopes_, density.reads);
    return static_cast<double>(std::accumulate(sums.begin(), sums.end(), 0.0L));
}

void Landscape::find_held(Point& point) {
    point.held.resize(std::ssize(held_));
    point.normals.resize(point.x.size(), std::ssize(held_));
    Vector normal;
    for (int k = 0; k < point.held.size(); ++k) {
        point.held[k] = integrate(held_densities_[k], point.x, point.amplitude > 0 ? point.amplitude : 1, normal);
        point.normals.col(k) = normal;
    }
}

void Landscape::find_energy(Point& point) {
    ++evaluations_;
    point.energy = integrate(energy_, point.x, 1, point.gradient);
    point.energy += space_->add_wall_energy(point.x, point.gradient);
    point.amplitude = 0;
    for (int j = 0; j < form_.count(); ++j)
        point.amplitude = std::max(point.amplitude, jets_.col(j).lpNorm<Eigen::Infinity>() / sizes_[j]);
}

void Landscape::set_plain_metric() {
    Matrix stiffness(jets_.rows(), jets_.cols());
    for (int j = 0; j < stiffness.cols(); ++j) {
        const Jet& jet = form_.jets[j];
        double factor = jet.order() == 0 ? 1 : faint_stiffness;
        for (int axis = 0; axis < problem_.dimensions(); ++axis)
            factor *= std::pow(problem_.mesh_along(axis).dx(), 2 * jet.orders[axis]);
        stiffness.col(j).setConstant(factor / std::pow(sizes_[jet.unknown], 2));
    }
    space_->set_metric(stiffness);
}

// The faint stiffness of the slopes smooths the fit a little, and each further pass takes back nearly all of that.
Vector Landscape::fitted_to(const Matrix& values) {
    constexpr int passes = 3;
    set_plain_metric();
    const std::span<const int> unknowns = std::span(energy_.reads).first(form_.count());
    Vector x = Vector::Zero(space_->size());
    slopes_.setZero();
    for (int pass = 0; pass < passes; ++pass) {
        space_->find_jets(x, unknowns, jets_);
        for (const int j : unknowns)
            slopes_.col(j) = weights_.cwiseProduct(values.col(j) - jets_.col(j)) / std::pow(sizes_[j], 2);
        x += space_->divide_by_metric(space_->gather(slopes_, unknowns));
    }
    return x;
}

// |∂²(e − Σ μ n)/∂jet²| for each jet, by differences. A metric needs only a digit or two.
Matrix Landscape::curvatures(const Vector& multipliers, double amplitude) const {
    Matrix found(jets_.rows(), jets_.cols());
    for_pieces([&](Eigen::Index first, Eigen::Index count) {
        const auto slopes_at = [&](const Matrix& jets) {
            Matrix slopes = Matrix::Zero(count, jets.cols());
            energy_.evaluate(first, jets, amplitude, slopes);
            for (int k = 0; k < multipliers.size(); ++k) {
                Matrix own = Matrix::Zero(count, jets.cols());
                held_densities_[k].evaluate(first, jets, amplitude, own);
                slopes -= multipliers[k] * own;
            }
            return slopes;
        };
        Matrix jets = jets_.middleRows(first, count);
        const Matrix here = slopes_at(jets);
        for (int j = 0; j < jets.cols(); ++j) {
            const double step = 1e-6 * amplitude * sizes_[j];
            jets.col(j).array() += step;
            found.col(j).segment(first, count) = finite_or_zero((slopes_at(jets) - here).col(j).cwiseAbs() / step);
            jets.col(j) = jets_.col(j).segment(first, count);
        }
    });
    return found;
}

// Each derivative of an unknown gives a wavenumber, and counts by its energy. None is below that of the domain.
double Landscape::wavenumber_of_state(const Matrix& stiffness) const {
    double longest = 0, sum = 0, energy = 0;
    for (int axis = 0; axis < problem_.dimensions(); ++axis)
        longest = std::max(longest, problem_.mesh_along(axis).length());
    for (int j = form_.count(); j < jets_.cols(); ++j) {
        const auto own = jets_.col(form_.jets[j].unknown);
        const double variance = weights_.dot((own.array() - weights_.dot(own) / weights_.sum()).square().matrix());
        if (!(variance > 0)) continue;
        const double squares = weights_.dot(jets_.col(j).cwiseAbs2()), share = squares * stiffness.col(j).mean();
        sum += share * std::pow(squares / variance, 0.5 / form_.jets[j].order());
        energy += share;
    }
    const double highest = 1 / problem_.mesh.dx();  // What is left of a flat state is round-off.
    return std::max(energy > 0 ? std::min(sum / energy, highest) : 0, 1 / longest);
}

// Every term becomes at least as stiff, in a wave as long as the state, as the unknown itself is where the state lies.
void Landscape::broaden(Matrix& stiffness, double wavenumber) const {
    for (int unknown = 0; unknown < form_.count(); ++unknown) {
        const Vector presence = weights_.cwiseProduct(jets_.col(unknown).cwiseAbs2());
        if (presence.sum() == 0) continue;
        const double own = presence.dot(stiffness.col(unknown)) / presence.sum();
        for (int j = 0; j < stiffness.cols(); ++j) {
            if (form_.jets[j].unknown != unknown) continue;
            stiffness.col(j) = stiffness.col(j).cwiseMax(own / std::pow(wavenumber, 2 * form_.jets[j].order()));
        }
    }
}

// An unknown may have no curvature of its own, as a phase has none. So it gains that of its derivatives in a wave as
// long as the state. Where there is none of those either, it takes the energy that is typical of the others.
double Landscape::set_energy_metric(const Vector& x, const Vector& multipliers, double amplitude, bool broad) {
    constexpr double least_share = 1e-2;  // Of a jet's mean stiffness, at any one point.
    space_->find_jets(x, energy_.reads, jets_);
    Matrix stiffness = curvatures(multipliers, amplitude);
    const Vector means = stiffness.colwise().mean();
    const double wavenumber = wavenumber_of_state(stiffness), typical = means.dot(sizes_.cwiseAbs2());
    Vector shifts = Vector::Zero(form_.count());
    for (int j = form_.count(); j < means.size(); ++j)
        shifts[form_.jets[j].unknown] += means[j] * std::pow(wavenumber, 2 * form_.jets[j].order());
    for (int j = 0; j < form_.count(); ++j) {
        if (shifts[j] == 0) shifts[j] = least_share * means[j];
        if (shifts[j] == 0) shifts[j] = (typical > 0 ? typical : 1) / std::pow(sizes_[j], 2);
        stiffness.col(j).array() += shifts[j];
    }
    for (int j = form_.count(); j < means.size(); ++j) {
        const Jet& jet = form_.jets[j];
        const double faint = faint_stiffness * shifts[jet.unknown] * std::pow(problem_.mesh.dx(), 2 * jet.order());
        stiffness.col(j) = stiffness.col(j).cwiseMax(means[j] > 0 ? least_share * means[j] : faint);
    }
    if (broad) broaden(stiffness, wavenumber);
    space_->set_metric(stiffness);

    double square = 0;
    for (int j = 0; j < means.size(); ++j)
        square += weights_.dot(stiffness.col(j).cwiseProduct(jets_.col(j).cwiseAbs2()));
    // A state that is 0 has only the sizes of whatever drives it.
    return square > 0 ? square : weights_.sum() * shifts.dot(sizes_.head(form_.count()).cwiseAbs2());
}

double Landscape::extent_of(const Vector& change) const {
    double extent = 0;
    for (int j = 0; j < form_.count(); ++j)
        extent = std::max(extent, space_->part(change, j).lpNorm<Eigen::Infinity>() / sizes_[j]);
    return extent;
}

Landscape::Squares Landscape::squares_of(const Vector& x) {
    space_->find_jets(x, energy_.reads, jets_);
    Squares squares;
    for (int j = 0; j < jets_.cols(); ++j)
        (j < form_.count() ? squares.values : squares.slopes) += weights_.dot((jets_.col(j) / sizes_[j]).cwiseAbs2());
    return squares;
}

}  // namespace lozenge::relaxation
