#pragma once

#include <algorithm>
#include <cmath>
#include <ctime>
#include <functional>
#include <stdexcept>
#include <vector>

// Integrators are compared at the tolerances at which they reach the same error, never at the same tolerance.
namespace kamscan::bench {

constexpr int compared_orbits = 64;
constexpr int compared_crossings = 100;

/// Integrates a set of orbits at a tolerance, and gives the position of each at its last crossing.
using Contender = std::function<std::vector<double>(double tolerance)>;

inline double median_error(const std::vector<double>& positions, const std::vector<double>& exact) {
  std::vector<double> errors;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    const double error = std::abs(positions[i] / exact[i] - 1);
    errors.push_back(std::isnan(error) ? 1 : error);
  }
  std::sort(errors.begin(), errors.end());
  return errors[errors.size() / 2];
}

/// The loosest tolerance that meets `target`, as does the next tighter one, so that no lucky dip counts.
inline double tolerance_for(const Contender& contender, const std::vector<double>& exact, double target) {
  constexpr double rung = 1.25;
  double tolerance = 100 * target;
  bool last_met = false;
  while (tolerance > 1e-16) {
    const double error = median_error(contender(tolerance), exact);
    if (error <= target && last_met) return tolerance * rung;
    last_met = error <= target;
    tolerance /= std::max(rung, std::sqrt(error / target) / 2);
  }
  throw std::runtime_error("a contender does not reach the accuracy asked for");
}

/// The processor time of one call.
template <class Call>
double cpu_seconds(Call&& call) {
  const std::clock_t before = std::clock();
  call();
  return static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC;
}

/// The mean over calls that fill half a second. The quickest of several would favour short calls, which can
/// fall wholly into a moment when a shared machine is fast.
template <class Call>
double mean_cpu_seconds(Call&& call) {
  double seconds = 0;
  int calls = 0;
  for (; seconds < 0.5; ++calls) seconds += cpu_seconds(call);
  return seconds / calls;
}

}  // namespace kamscan::bench
