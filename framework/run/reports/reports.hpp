// What the engine has found, as tables and as the JSON that every front end gives.
#pragma once

#include <array>

#include "run/check.hpp"
#include "run/dispersion_study.hpp"
#include "run/relaxation.hpp"
#include "run/reports/data_table.hpp"
#include "run/solve.hpp"
#include "run/solve_scan.hpp"

namespace lozenge {

[[nodiscard]] Json run_json(const SolvedRun& solved);
/// For `SearchStopped`.
[[nodiscard]] Json stopped_search_json();
[[nodiscard]] Json scan_json(const SolvedScan& solved);
[[nodiscard]] Json relax_json(const SolvedRelaxation& solved);
[[nodiscard]] Json derivation_json(const Derivation& derivation);

/// Those at which the singular values of the matrix B are reported.
inline constexpr std::array tabulated_courants{0.0, 0.5, 1.0};
[[nodiscard]] const char* verdict_name(const CheckReport& report);
[[nodiscard]] double result_bytes(const RunPlan& plan, std::size_t output);
[[nodiscard]] DataTable growth_table(const CheckReport& report);
[[nodiscard]] Json check_json(const Job& job, const CheckReport& report, const Context& context);
/// A job that cannot be read has no method and no stable step, and its answer still has those keys.
[[nodiscard]] Json invalid_job_json(const std::string& error);

[[nodiscard]] DataTable dispersion_table(const std::vector<DispersionCurve>& curves);
/// The images under h of the four sides of the square, and the preimages of the PDE's real roots.
[[nodiscard]] DataTable map_table(const MapStudy& study, int points);
[[nodiscard]] Json dispersion_json(const DispersionStudy& study);

/// A job's `cells` or `points`: a number, or a list with one for each axis.
[[nodiscard]] Json counts_json(const std::vector<std::int64_t>& counts);
/// The member "cells" or "points" of a report.
[[nodiscard]] Json mesh_member(const Job& job, const MethodChoice& method);

/// The name of a file, or null if the results are in memory.
[[nodiscard]] Json file_json(const std::filesystem::path& file, Storage storage);

}  // namespace lozenge
