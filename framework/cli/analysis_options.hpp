// What the commands check, dispersion and converge share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "job/job.hpp"

namespace lozenge::cli {

/// The items of a list such as "1,2,3", or none if the option was not given.
[[nodiscard]] std::vector<std::string> listed_words(const Arguments& arguments, const std::string& option);

enum class Sign { any, positive };
/// These refuse an item that is not such a number.
[[nodiscard]] std::vector<double> listed_reals(const Arguments& arguments, const std::string& option, Sign sign);
[[nodiscard]] std::optional<double> single_real(const Arguments& arguments, const std::string& option, Sign sign);
/// In increasing order, each once. "2-5" is a range.
[[nodiscard]] std::vector<int> listed_counts(const Arguments& arguments, const std::string& option, int most);

/// The job, after --set. It refuses a --plot that cannot be drawn or written.
[[nodiscard]] Job job_to_analyse(const Arguments& arguments);

[[nodiscard]] Option csv_option();
/// Whether --csv was given. Refuses it beside --json.
[[nodiscard]] bool wants_csv(const Arguments& arguments);

}  // namespace lozenge::cli
