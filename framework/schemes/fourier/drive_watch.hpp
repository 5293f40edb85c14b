// Tells when a medium or a source is about to change abruptly, as in a quench or at the onset of a pulse.
#pragma once

#include "problem/forcing.hpp"

namespace lozenge::fourier {

class DriveWatch {
public:
    /// The forcing must outlive this object.
    explicit DriveWatch(const Forcing& forcing);

    /// Whether F changes far more in the step from t than it did in the two before. It remembers nothing.
    [[nodiscard]] bool is_abrupt(double t, double h);
    /// How long a pulse in F lasts that comes and goes within half a step of the step from t, at half its height. It is
    /// infinite if there is none. F is sampled 16,384 times in the `duration` of the run.
    [[nodiscard]] double pulse_length(double t, double h, double duration);

private:
    [[nodiscard]] Matrix forcing_at(double t);

    ForcingAtPoints at_points_;
    std::vector<double> positions_;
    Matrix states_;
};

}  // namespace lozenge::fourier
