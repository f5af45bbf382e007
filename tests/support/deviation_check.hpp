#pragma once

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "support/jobs.hpp"

namespace kamscan::testing {

/// log_growth after a few crossings, less what a central difference of two orbits gives. `scan` has all but
/// the start, whose coordinates are `position` and `velocity`.
inline double deviation_mismatch(const std::string& scan, const std::string& position, double at,
                                 const std::string& velocity, double speed) {
  const double step = 1e-6 / std::numbers::sqrt2;
  const auto orbit = [&](double offset) {
    return run(job_of(fmt::format("{} {}={} {}={} --crossings=4 --sections --tolerance=1e-13 --centre={}",
                                  scan, position, at + offset, velocity, speed + offset, at)));
  };
  const Result ahead = orbit(step);
  const Result behind = orbit(-step);
  const auto change = [&](const std::string& name) {
    return ahead.column(name, "sections").back() - behind.column(name, "sections").back();
  };
  return orbit(0).column("log_growth", "sections").back() -
         std::log(std::hypot(change(position), change(velocity)) / 2e-6);
}

}  // namespace kamscan::testing
