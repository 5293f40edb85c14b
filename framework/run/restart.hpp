// A scheme's state into a checkpoint and out of it, a strip at a time. Only the first rank touches the file.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "output/checkpoint.hpp"
#include "run/prepare.hpp"

namespace lozenge {

/// `checkpoint` needs only its time, outputs and histories, and those only on the first rank.
void write_checkpoint(const Job& job, const PreparedRun& run, const Ranks& ranks, Checkpoint checkpoint,
                      bool is_precious);

class Restart {
public:
    /// Empty if the job has no checkpoint. Refuses a damaged one, and a job that cannot go on from it. Otherwise it
    /// gives the job the scheme, the faces, the step and the frame spacing that were used, whose defaults could now
    /// differ.
    [[nodiscard]] static std::optional<Restart> find(Job& job, const Ranks& ranks);

    [[nodiscard]] const Checkpoint& checkpoint() const { return checkpoint_; }
    [[nodiscard]] const std::string& name() const { return name_; }

    /// Puts the saved state into the scheme.
    void restore(Integrator& integrator, const Ranks& ranks) const;
    /// One for each thing that may change the last bits.
    [[nodiscard]] std::vector<std::string> warnings(const Job& job, const Discretisation& settings) const;

private:
    void check(const Job& job) const;

    std::string name_;
    Checkpoint checkpoint_;
    std::unique_ptr<CheckpointReader> reader_;
};

}  // namespace lozenge
