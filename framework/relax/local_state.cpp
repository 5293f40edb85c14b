#include "relax/local_state.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <utility>

namespace lozenge::relaxation {
namespace {

std::vector<double*> columns_of(Matrix& matrix) {
    std::vector<double*> columns(matrix.cols());
    for (Eigen::Index k = 0; k < matrix.cols(); ++k) columns[k] = matrix.col(k).data();
    return columns;
}

Matrix fields_from(const StaticForm& form, const Values& jets) {
    Matrix z(jets.rows(), form.fields.rows());
    for (Eigen::Index f = 0; f < z.cols(); ++f) z.col(f).setConstant(form.offsets[f]);
    add_weighted(jets, form.fields, z);
    return z;
}

}  // namespace

void add_weighted(const Values& values, const Matrix& weights, Eigen::Ref<Matrix> sums) {
    for (Eigen::Index row = 0; row < weights.rows(); ++row) {
        for (Eigen::Index column = 0; column < weights.cols(); ++column) {
            if (weights(row, column) != 0) sums.col(row) += weights(row, column) * values.col(column);
        }
    }
}

// The standard fixes the generator's bits, but not those of its distributions.
Matrix patternless(Eigen::Index rows, Eigen::Index columns, std::uint64_t seed) {
    std::mt19937_64 generator(seed);
    Matrix numbers(rows, columns);
    for (double& number : numbers.reshaped()) number = 0x1p-52 * static_cast<double>(generator() >> 11) - 1;
    return numbers;
}

FieldsAtPoints::FieldsAtPoints(const Problem& problem, const Batch& medium, Eigen::Index first, Matrix values)
    : z(std::move(values)), model_(*problem.model), columns_(z.cols()), parameters_(problem.varying_parameters.size()) {
    const auto from_first = [&](const double* array) { return array != nullptr ? array + first : nullptr; };
    for (Eigen::Index f = 0; f < z.cols(); ++f) columns_[f] = z.col(f).data();
    for (std::size_t p = 0; p < parameters_.size(); ++p) parameters_[p] = from_first(medium.parameters[p]);
    batch_ = {.count = static_cast<std::size_t>(z.rows()),
              .z = columns_.data(),
              .x = from_first(medium.x),
              .t = from_first(medium.t),
              .parameters = parameters_.empty() ? nullptr : parameters_.data(),
              .further = {from_first(medium.further[0]), from_first(medium.further[1])}};
}

Vector FieldsAtPoints::potential() const {
    Vector values(z.rows());
    model_.potential(batch_, values.data());
    return values;
}

Matrix FieldsAtPoints::gradient() const {
    Matrix values(z.rows(), z.cols());
    model_.gradient(batch_, all_fields >> (max_fields - z.cols()), columns_of(values).data());
    return values;
}

Matrix FieldsAtPoints::hessian() const {
    Matrix values(z.rows(), z.cols() * z.cols());
    model_.hessian(batch_, columns_of(values).data());
    return values;
}

Vector FieldsAtPoints::density(int index) const {
    Vector values(z.rows());
    model_.invariant_density(index, batch_, values.data());
    return values;
}

// Central differences of order 6. At this step their error, step⁶/140, is below their round-off, 2⁻⁵³/step.
Vector FieldsAtPoints::density_slope(int index, int field, double size) {
    constexpr std::array weights{3.0 / 4, -3.0 / 20, 1.0 / 60};
    const double step = std::ldexp(1.0, std::ilogb(size) - 7);
    const Vector own = z.col(field);
    Vector slope = Vector::Zero(z.rows());
    for (int k = 0; k < std::ssize(weights); ++k) {
        z.col(field) = own.array() + (k + 1) * step;
        const Vector above = density(index);
        z.col(field) = own.array() - (k + 1) * step;
        slope += weights[k] / step * (above - density(index));
    }
    z.col(field) = own;
    return slope;
}

LocalState::LocalState(const Problem& problem, const StaticForm& form, const Batch& medium, Eigen::Index first,
                       const Values& jets)
    : FieldsAtPoints(problem, medium, first, fields_from(form, jets)),
      form_(form),
      drives_(Matrix::Zero(z.rows(), z.cols())) {
    add_weighted(jets, form.B, drives_);
    if (!form.solved.empty()) solve_locals(problem);
}

// Gaussian elimination at all the points together. These Hessians are definite in blocks, and need no pivoting.
Matrix LocalState::divided_by(Matrix hessians, Matrix sides) const {
    const auto entry = [&](int a, int b) { return hessians.col(a * z.cols() + b).array(); };
    for (const int pivot : form_.solved) {
        for (const int row : form_.solved) {
            if (row == pivot || (entry(row, pivot) == 0).all()) continue;
            const Eigen::ArrayXd factor = entry(row, pivot) / entry(pivot, pivot);
            for (const int column : form_.solved) entry(row, column) -= factor * entry(pivot, column);
            sides.col(row).array() -= factor * sides.col(pivot).array();
        }
    }
    Matrix solution = Matrix::Zero(z.rows(), z.cols());
    for (const int row : form_.solved) solution.col(row) = sides.col(row).array() / entry(row, row);
    return solution;
}

// Newton's method from 0 for ∂S/∂z = B · jets. A point at which S has no value goes half-way back.
void LocalState::solve_locals(const Problem& problem) {
    constexpr int most_increments = 100;
    constexpr double last_increment = 1e-9;  // The error after it is of the order of its square.
    const FieldSet nonlinear = problem.model->structure().nonlinear;
    const bool is_linear =
        std::none_of(form_.solved.begin(), form_.solved.end(), [&](int f) { return contains(nonlinear, f); });
    Matrix last = Matrix::Zero(z.rows(), z.cols());
    for (int count = 0; count < most_increments; ++count) {
        Matrix increment = divided_by(hessian(), drives_ - gradient());
        for (Eigen::Index p = 0; count > 0 && p < z.rows(); ++p) {
            if (increment.row(p).allFinite()) {
                last.row(p) = increment.row(p);
            } else {
                last.row(p) /= 2;
                increment.row(p) = -last.row(p);
            }
        }
        if (count == 0) last = increment;
        z += increment;
        if (is_linear || !(increment.cwiseAbs().maxCoeff() > last_increment * z.cwiseAbs().maxCoeff())) return;
    }
    z.col(form_.solved.front()).setConstant(NAN);
}

// h is stationary in the local fields, so their own change adds nothing.
Vector LocalState::hamiltonian(Eigen::Ref<Matrix> slopes) const {
    Matrix by_field = gradient() - drives_;
    for (const int f : form_.locals) by_field.col(f).setZero();
    add_weighted(by_field, form_.fields.transpose(), slopes);
    add_weighted(z, -form_.B.transpose(), slopes);
    Vector values = potential();
    for (Eigen::Index f = 0; f < z.cols(); ++f) values -= z.col(f).cwiseProduct(drives_.col(f));
    return values;
}

// The solved fields m move by S_mm δm = B δjets − S_mz δz.
void LocalState::add_through_fields(Matrix by_field, Eigen::Ref<Matrix> slopes) const {
    if (!form_.solved.empty()) {
        const Matrix hessians = hessian(), response = divided_by(hessians, by_field);
        add_weighted(response, form_.B.transpose(), slopes);
        for (const int m : form_.solved) {
            for (Eigen::Index f = 0; f < z.cols(); ++f)
                by_field.col(f) -= hessians.col(m * z.cols() + f).cwiseProduct(response.col(m));
        }
    }
    add_weighted(by_field, form_.fields.transpose(), slopes);
}

}  // namespace lozenge::relaxation
