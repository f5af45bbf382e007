#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "engine/kernel/kernel.hpp"
#include "kernels/measure/orbit_counts.hpp"

namespace kamscan {

using kernel::Effort;
using kernel::Orbit;
using kernel::OrbitCounts;
using kernel::Settings;

/// Where an orbit starts and how far it goes.
struct OrbitRequest {
  Parameters parameters;
  Point point{};
  std::int64_t crossings = 1;
  /// Without one the orbit gets no rotation number.
  std::optional<Point> centre = {};
};

/// The derivative of the section point at the last crossing with respect to the start, row by row.
using Monodromy = std::array<std::array<double, 2>, 2>;

/// Orbits that run through one kernel with the same settings. The three arrays are their whole state.
class Batch {
 public:
  Batch() = default;
  Batch(const Model& model, const Kernel& kernel, const Settings& run_settings, const Limits& limits,
        std::size_t count);

  /// Every orbit is either placed or rejected. Different orbits may be set up from different threads.
  void place(std::size_t index, const OrbitRequest& seed);
  void place(std::size_t index, const OrbitRequest& seed, const InitialState& initial_state);
  void reject(std::size_t index, Status status) { orbits[index].status = status; }
  /// Gives a placed orbit its centre.
  void set_centre(std::size_t index, Parameters parameters, const Point& centre);

  [[nodiscard]] std::size_t size() const { return orbits.size(); }
  [[nodiscard]] const Kernel& kernel() const { return *kernel_; }
  [[nodiscard]] const Dynamics& dynamics() const { return kernel_->system.dynamics; }
  [[nodiscard]] const kernel::Shape& shape() const { return kernel_->system.shape; }
  [[nodiscard]] InitialState initial_state_at(Parameters parameters, const Point& point) const;
  /// The values of System::parameters, and then those of the variables.
  [[nodiscard]] std::vector<double> tape_inputs(Parameters parameters, const Point& point,
                                                const InitialState& initial_state) const;
  [[nodiscard]] std::size_t kept_size() const { return kept_size(shape(), settings); }
  /// One kept crossing or sample, counted from 0; see Shape. NaN past the orbit's end.
  [[nodiscard]] std::span<const double> kept_row(std::size_t index, std::size_t row) const;
  /// Parts of a kept crossing.
  [[nodiscard]] Point kept_point(std::size_t index, std::size_t row) const;
  [[nodiscard]] double kept_extra(std::size_t index, std::size_t row, std::string_view name) const;
  /// The inputs of the kernel's tapes, where the orbit is now.
  [[nodiscard]] std::vector<double> constants_and_state(std::size_t index) const;
  /// One of Dynamics::extras where the orbit ended, which can be after its last crossing. NaN if it never
  /// ran.
  [[nodiscard]] double final_extra(std::size_t index, std::string_view name) const;
  /// Needs two deviation vectors, and is as exact as Settings::landing.
  [[nodiscard]] Monodromy monodromy(std::size_t index) const;
  /// The orbits among `count` from `first` that are still running, counted from `first`.
  [[nodiscard]] std::vector<std::uint32_t> running(std::size_t first, std::size_t count) const;
  /// The totals, counted anew on the host.
  [[nodiscard]] OrbitCounts count_orbits() const;

  static std::size_t bytes_per_orbit(const kernel::Shape& shape, const Settings& settings);

  Settings settings;
  std::vector<Orbit> orbits;
  std::vector<double> values;
  std::vector<double> kept;
  /// The points of the section about which the orbits' rotation is measured. They stay on the host.
  std::vector<std::optional<Point>> centres;
  /// Both are brought up to date by the device.
  OrbitCounts orbit_counts;
  Effort effort;

 private:
  static std::size_t kept_size(const kernel::Shape& shape, const Settings& settings);

  const Model* model_ = nullptr;
  const Kernel* kernel_ = nullptr;
  Limits limits_;
};

}  // namespace kamscan
