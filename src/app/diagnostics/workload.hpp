#pragma once

#include "engine/device/engine.hpp"

namespace kamscan {

/// A line of MSM starts on which speed is measured.
struct Workload {
  static constexpr double a = 0.999;
  static constexpr double energy = 0.97;
  const char* name;
  double b;
  double momentum;
  double lowest_rho;
  double highest_rho;

  [[nodiscard]] double rho(std::size_t orbit, std::size_t orbits) const {
    return lowest_rho +
           (highest_rho - lowest_rho) * (static_cast<double>(orbit) + 0.5) / static_cast<double>(orbits);
  }
  [[nodiscard]] SectionStart start(const Model& msm, std::size_t orbit, std::size_t orbits) const {
    return msm.interpret(0, std::array{a, b, energy, momentum, rho(orbit, orbits), 0.0});
  }
  [[nodiscard]] Batch batch(const Engine& engine, Variant variant, const Settings& settings,
                            std::size_t orbits, std::int64_t crossings) const {
    Batch placed = engine.batch(variant, settings, orbits);
    engine.parallel_for(orbits, [&](std::size_t i) {
      const SectionStart each = start(engine.model(), i, orbits);
      placed.place(i, {each.parameters, each.point, crossings, Point{15, 0}});
    });
    return placed;
  }
};

/// Round the 1/3 resonance of a metric very near Kerr's, and beyond the 6/7 resonance of one far from it.
constexpr Workload narrow_workload{"narrow", 0, 2, 2.6, 2.9};
constexpr Workload bumpy_workload{"bumpy", 2.1, 3, 9.2, 14};

}  // namespace kamscan
