// The run's own steps, and the watch that is kept on them.
//
// A step that the job gives is taken as it is. A default step is checked now and then against two of half its length,
// and is halved for good whenever its error is too large. It never grows again, so in the end it is fixed, and the
// energy keeps the long-time behaviour of a symplectic method.
#pragma once

#include "schemes/fourier/drive_watch.hpp"
#include "schemes/fourier/spectrum.hpp"
#include "schemes/integrator.hpp"

namespace lozenge::fourier {

class March {
public:
    /// `z` is the first state. `may_resonate` is for a splitting. The equations must outlive this object.
    March(Equations& equations, std::unique_ptr<Stepping> stepping, bool may_resonate, Modes z,
          const Discretisation& settings);

    /// Goes to the last step that ends by t. False if `most_steps` were too few.
    bool advance_towards(double t, std::int64_t most_steps);
    [[nodiscard]] double time() const { return equations_->problem.start_time + static_cast<double>(count_) * step(); }
    [[nodiscard]] const Modes& modes() const { return z_; }
    /// Those at a time within the next step, by a shorter step to one side. Nothing if t is the present time.
    [[nodiscard]] std::optional<Modes> modes_at(double t);

    [[nodiscard]] SavedState save() const;
    void restore(const SavedState& state);
    [[nodiscard]] SavedLayout saved_layout() const;

    [[nodiscard]] std::int64_t substeps() const { return std::int64_t{1} << halvings_; }
    [[nodiscard]] std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

private:
    [[nodiscard]] double step() const { return std::ldexp(whole_step_, -halvings_); }
    void take_step();
    void halve();
    [[nodiscard]] Spectrum sound_spectrum(const Modes& z, double t) const;
    void inspect();
    [[nodiscard]] double error_of_step(double repeats, const FastModes* only);
    void check_step(const Spectrum& spectrum);
    void watch_resolution(const Spectrum& spectrum);
    void watch_resonance(const Spectrum& spectrum);

    Equations* equations_;
    std::unique_ptr<Stepping> stepping_;
    double whole_step_;
    double tolerance_;
    double early_size_;
    FastModes resonant_;
    DriveWatch drives_;
    double first_misfit_;  ///< Of the constraints.

    Modes z_;
    Modes memory_;
    std::int64_t count_ = 0;  ///< Of steps of the present length, since the start.
    int halvings_ = 0;
    double checked_over_;  ///< The time over which the errors of the steps add up, or 0 if they are not checked.
    std::array<double, 3> records_{};  ///< The largest sharpness, tail and fast share that have been checked.
    std::int64_t next_check_ = 0;

    bool has_begun_ = false;
    bool has_named_resolution_ = false;
    double resonant_record_ = 0;
    std::vector<std::string> warnings_;
};

}  // namespace lozenge::fourier
