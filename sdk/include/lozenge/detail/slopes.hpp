// An equation in several dimensions from the one along x, by turning its second derivatives into Laplacians.
//
// Let the slopes s, such as w = u_x, enter S only through ½ sᵀH s with a constant H. Each further axis a then gets a
// copy s_a of them, S gains ½ s_aᵀH s_a, and L_a ties s_a to the other fields as L ties s. None of this depends on the
// model's type, so the kernels that are compiled for one dimension serve in all.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

#include "lozenge/adapter.hpp"

namespace lozenge::sdk {

class Slopes {
public:
    /// Appends the copies to the fields, and gives the layout an L for each further axis. H is still to be set.
    [[gnu::cold]] void extend(Layout& layout, const std::vector<std::string>& names, int dimensions) {
        own_fields_ = layout.fields.size();
        for (const std::string& name : names) add(layout, name);
        count_ = names.size();
        further_axes_ = dimensions - 1;
        if (layout.dimensions() > 1) is_isotropic_ = false;
        for (int axis = 1; axis < dimensions; ++axis) {
            for (const std::string& name : names) {
                layout.fields.push_back(name);
                if (name.ends_with('x')) layout.fields.back().pop_back();
                layout.fields.back().push_back("xyz"[axis]);
            }
        }
        widen(layout.K, "K");
        widen(layout.L, "L");
        for (int axis = 1; axis < dimensions; ++axis) {
            Matrix& further = axis == 1 ? layout.L_y : layout.L_z;
            if (!further.empty()) widen(further, axis == 1 ? "L_y" : "L_z");
            if (further.empty()) further = zeros(all_fields());
            tie_copies(layout, axis, further);
        }
        H_ = std::vector<double>(count_ * count_);
    }

    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] int further_axes() const { return further_axes_; }
    [[nodiscard]] LozengeFieldSet fields() const { return fields_; }
    /// The field that is slope k along an axis, where x is axis 0.
    [[nodiscard]] std::size_t field(std::size_t k, int axis = 0) const {
        return axis == 0 ? along_x_[k] : own_fields_ + (axis - 1) * count_ + k;
    }
    [[nodiscard]] std::size_t copies() const { return further_axes_ * count_; }
    /// Whether the equation treats all axes alike.
    [[nodiscard]] bool is_isotropic() const { return is_isotropic_; }
    double& H(std::size_t j, std::size_t k) { return H_[j * count_ + k]; }

    /// ∂S/∂s_a = H s_a, for the copies that are wanted.
    void gradient(const LozengeBatch& batch, LozengeFieldSet wanted, double* const* gradient) const {
        for (int axis = 1; axis <= further_axes_; ++axis) {
            for (std::size_t j = 0; j < count_; ++j) {
                if ((wanted >> field(j, axis) & 1) == 0) continue;
                double* const sum = gradient[field(j, axis)];
                for (std::size_t i = 0; i < batch.count; ++i) sum[i] = 0;
                for (std::size_t k = 0; k < count_; ++k) {
                    const double weight = H_[j * count_ + k];
                    const double* const slope = batch.z[field(k, axis)];
                    for (std::size_t i = 0; weight != 0 && i < batch.count; ++i) sum[i] += weight * slope[i];
                }
            }
        }
    }

    /// The rows and columns of the copies.
    void hessian(const LozengeBatch& batch, double* const* hessian) const {
        const auto fill = [&](std::size_t row, std::size_t column, double value) {
            for (std::size_t i = 0; i < batch.count; ++i) {
                hessian[row * all_fields() + column][i] = hessian[column * all_fields() + row][i] = value;
            }
        };
        for (int axis = 1; axis <= further_axes_; ++axis) {
            for (std::size_t j = 0; j < count_; ++j) {
                for (std::size_t other = 0; other < field(0, axis); ++other) fill(field(j, axis), other, 0);
                for (std::size_t k = 0; k <= j; ++k) fill(field(j, axis), field(k, axis), H_[j * count_ + k]);
            }
        }
    }

private:
    [[nodiscard]] std::size_t all_fields() const { return own_fields_ + copies(); }
    [[nodiscard]] bool is_slope(std::size_t f) const { return (fields_ >> f & 1) != 0; }

    void add(const Layout& layout, const std::string& name) {
        std::size_t f = 0;
        while (f < own_fields_ && layout.fields[f] != name) ++f;
        if (f == own_fields_ || is_slope(f)) {
            throw std::invalid_argument("its slopes must be distinct names of its fields.");
        }
        along_x_[count_++] = f;
        fields_ |= LozengeFieldSet{1} << f;
    }

    /// Adds rows and columns of zeros for the copies.
    void widen(Matrix& matrix, const char* name) const {
        require_square(matrix, own_fields_, name);
        Matrix wide = zeros(all_fields());
        for (std::size_t f = 0; f < own_fields_; ++f) {
            for (std::size_t g = 0; g < own_fields_; ++g) wide[f][g] = matrix[f][g];
        }
        matrix.swap(wide);
    }

    void tie_copies(const Layout& layout, int axis, Matrix& further) {
        for (std::size_t f = 0; f < own_fields_; ++f) {
            for (std::size_t g = 0; g < own_fields_; ++g) {
                if (layout.L[f][g] != 0 && !is_slope(f) && !is_slope(g)) is_isotropic_ = false;
            }
            for (std::size_t k = 0; k < count_; ++k) {
                if (layout.K[f][field(k)] != 0 || (is_slope(f) && layout.L[f][field(k)] != 0)) {
                    throw std::invalid_argument(
                        "in several dimensions its PDE must hold no derivative of a slope in "
                        "time, and L must not tie one slope to another.");
                }
                further[f][field(k, axis)] = layout.L[f][field(k)];
                further[field(k, axis)][f] = layout.L[field(k)][f];
            }
        }
    }

    std::size_t own_fields_ = 0;
    std::size_t count_ = 0;
    int further_axes_ = 0;
    std::size_t along_x_[LOZENGE_MAX_FIELDS] = {};
    LozengeFieldSet fields_ = 0;
    bool is_isotropic_ = true;
    std::vector<double> H_;  ///< Row by row.
};

}  // namespace lozenge::sdk
