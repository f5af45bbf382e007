#include "commands/inspiral/length.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "kamscan/error.hpp"

namespace kamscan::inspiral {
namespace {

constexpr std::int64_t endless = 1'000'000'000'000;

/// The crossings of an inspiral go as 1/q, and so can be told from a quicker one.
double crossings_of_quicker(InspiralStart initial, Settings settings, const Radiation& radiation,
                            const BatchRunner& runner) {
  constexpr double quick_ratio = 0.01;
  constexpr double short_time = 1e5;
  constexpr std::int64_t most_crossings = 100'000;
  if (initial.start.status != Status::running) return 0;
  const double haste =
      std::max(std::min(quick_ratio / initial.mass_ratio, settings.max_tau / short_time), 1.0);
  initial.mass_ratio *= haste;
  settings.max_tau /= haste;
  const std::vector<double> parameters = radiation.parameters(initial);
  const OrbitRequest request{parameters, initial.start.point, most_crossings};
  return haste * static_cast<double>(
                     runner.run(radiation.variant(), settings, {&request, 1}).orbits[0].crossings + 1);
}

}  // namespace

Length length_of(const Options& options, const Radiation& radiation, std::size_t points,
                 const BatchRunner& runner) {
  if (options.has("max-t") && options.has("max-tau"))
    throw InputError("give only one of --max-tau and --max-t");
  const bool has_other_end = options.has("max-t") || options.flag("to-plunge");
  if (has_other_end && !radiation.has_force()) {
    throw InputError(
        fmt::format("--{} needs --flux quadrupole. Constant fluxes serve a short stretch, which --crossings "
                    "or --max-tau ends",
                    options.has("max-t") ? "max-t" : "to-plunge"));
  }
  Length length{runner.engine().settings(), options.integer("crossings")};
  for (const char* name : {"max-tau", "max-t"}) {
    if (options.has(name)) length.settings.max_tau = options.real(name);
  }
  length.settings.stop_clock = options.has("max-t") ? 1 : 0;
  std::int64_t room = length.crossings;
  if (has_other_end && options.is_default("crossings")) {
    const std::size_t trials = std::min<std::size_t>(points, 8);
    double most = 0;
    for (std::size_t k = 0; k < trials; ++k) {
      const Range point{k * (points - 1) / std::max<std::size_t>(trials - 1, 1), 1};
      const double crossings = crossings_of_quicker(radiation.inspiral_starts(point, false, runner)[0],
                                                    length.settings, radiation, runner);
      most = std::max(most, crossings);
      length.expected_crossings += crossings / static_cast<double>(trials);
    }
    length.crossings = endless;
    // A power of two, so that the shards of a job agree on it whatever their devices.
    if (most > 0)
      room = static_cast<std::int64_t>(
          std::bit_ceil(static_cast<std::uint64_t>(std::min(1.2 * most + 50, 1e12))));
  }
  length.settings.kept_rows = room;
  return length;
}

}  // namespace kamscan::inspiral
