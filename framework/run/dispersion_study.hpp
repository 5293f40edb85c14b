// The PDE's dispersion relation beside the scheme's, about one state of a job's initial data.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "problem/plane_waves.hpp"
#include "run/method.hpp"
#include "schemes/dispersion.hpp"
#include "schemes/paper_map.hpp"

namespace lozenge {

inline constexpr int most_dispersion_points = 10000;
/// The range of h is shown for |ξΔx| and |ωΔt| up to this.
inline constexpr double map_reach = 12;

/// An empty list stands for the default.
struct DispersionRequest {
    std::vector<int> stages;
    std::vector<double> courants;
    std::vector<double> wavenumbers;
    int points = 12;           ///< Of each curve, where no wavenumbers are given.
    std::optional<double> at;  ///< The x of the state. By default the most typical one is taken.
    std::string axis;          ///< Along which the waves travel. It then stands for x everywhere here.
};

struct DispersionCurve {
    Spacing mesh;
    std::vector<DispersionPoint> points;
};

/// One linear PDE, at several Courant numbers.
struct MapStudy {
    const Structure* structure = nullptr;
    Matrix jacobian;
    double dx = 0;
    std::vector<double> courants;
};

/// From −reach to reach.
[[nodiscard]] std::vector<double> centred_grid(double reach, int count);
/// Each branch of the PDE's relation at the given ξΔx. The frequency is NaN where it is not real.
[[nodiscard]] std::vector<std::vector<PlaneWave>> real_branches(const MapStudy& study,
                                                                const std::vector<double>& phases);

/// Every pair of a stage count and a Courant number.
struct DispersionStudy {
    DispersionRequest request;
    std::shared_ptr<const Model> model;  ///< In natural units. It owns the structure in `setting`.
    const Scheme* scheme = nullptr;
    int axis = 0;
    double x = 0;
    MapStudy setting;
    std::vector<int> stages;
    std::map<int, std::string> steppers;  ///< By the stage count, if the scheme has several.
    std::vector<std::string> warnings;

    /// At the given wavenumbers, or else at `count` of them from 0 towards the shortest wave that the nodes hold.
    [[nodiscard]] std::vector<DispersionCurve> curves(const std::vector<double>& given, int count) const;
};

[[nodiscard]] DispersionStudy study_dispersion(const Job& job, const DispersionRequest& request);

}  // namespace lozenge
