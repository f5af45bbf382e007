#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/quantity_spec.hpp"
#include "equations/codegen/dynamics.hpp"
#include "kamscan/table.hpp"
#include "kernels/orbit.hpp"

namespace kamscan {

using kernel::Status;

/// A point of the section: a position and its velocity or momentum, then two more on a 4-D section.
using Point = std::array<double, kernel::most_dimensions>;
using Parameters = std::span<const double>;

/// One way to give a start.
struct StartForm {
  /// The model's own parameters come first.
  std::vector<QuantitySpec> quantities;
  /// Where the section point begins among the quantities, if it is given directly. Those before it fix the
  /// section.
  std::optional<std::size_t> point_index;
  /// The coordinates of the section.
  std::vector<Column> section;
  /// Outputs that follow from the start alone.
  std::vector<Column> derived;
};

/// A named way for an orbit to end, from the tables [plunge] and [escape] of a formula file.
struct Exit {
  std::string name;
  /// Status::plunged or Status::escaped.
  Status status = Status::plunged;
  /// Positive until then. A formula of Dynamics::parameters, the symbols of Limits and Dynamics::variables.
  Expr margin;
};

struct ModelInfo {
  std::string name;
  std::string summary;
  /// How many of each form's quantities are the model's own parameters.
  std::size_t parameter_count = 0;
  std::vector<StartForm> forms;
  std::vector<Variant> variants;
  /// Whether its kernels were compiled with the program.
  bool built_in = true;
  /// The quantities of a few regular orbits, as on the command line.
  std::string example = {};
  /// Why it has no section, if it has none. Its starts are then for `orbit` alone.
  std::string without_section = {};
  /// Whether a well's centre is its nearest stable fixed point, if there is one, and not simply its nearest.
  /// The well's other stable fixed points are then the centres of their own islands.
  bool prefers_stable_centre = false;
  /// The signs with which the section's position can grow without bound.
  std::vector<double> open_sides = {1};
  std::vector<Exit> exits = {};

  [[nodiscard]] bool offers(Variant variant) const { return std::ranges::count(variants, variant) > 0; }
};

/// Why a start is outside the model's domain.
struct DomainError {
  std::size_t quantity = 0;
  std::string message;
};

/// A start, in the model's own terms.
struct SectionStart {
  Status status = Status::running;
  /// The values of Dynamics::parameters. Starts with equal parameters share a section.
  std::vector<double> parameters;
  Point point{};
  std::vector<double> derived;
  /// Whether the way in which it was given shows that the orbit is bound.
  bool bound = false;
};

/// The state with which an orbit leaves the section.
struct InitialState {
  using State = std::array<double, kernel::most_variables>;
  Status status = Status::running;
  /// A forbidden start has what Dynamics::winding needs, since a centre may lie there. One that lies beyond
  /// an exit has what Exit::margin needs.
  State state{};
  /// The changes of the state that go with (1, 1)/sqrt(2) and (1, -1)/sqrt(2) on the section.
  std::array<State, 2> deviations{};
  /// Roughly one radian of the vertical oscillation, in the model's own time.
  double timescale = 1;
  double longest_step = kernel::infinity;
  /// The size of the section in the coordinates of Dynamics::winding.
  double winding_scale = 1;
  /// Whether the start lies in the surface of section, and the state is that of a neighbour which oscillates
  /// faintly about it.
  bool in_plane = false;
};

/// A column of a trajectory, as a formula of Dynamics::parameters, Dynamics::variables and the symbols below.
struct TrajectoryColumn {
  Column column;
  Expr value;

  /// The clocks of a variant with frequencies. That of phi leaves out Dynamics::turn.
  static Expr t() { return Expr::variable("@sample_t"); }
  static Expr phi_clock() { return Expr::variable("@sample_phi"); }
  static Expr crossings() { return Expr::variable("@sample_crossings"); }
  /// 1 if the orbit has been below the section since its last crossing, else 0.
  static Expr has_dipped() { return Expr::variable("@sample_has_dipped"); }
};

/// All that the engine knows of physics. Every member is safe to call from several threads.
class Model {
 public:
  Model() = default;
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  virtual ~Model() = default;

  /// Above 0, and different for each model of a process.
  [[nodiscard]] std::uint64_t serial() const { return serial_; }
  [[nodiscard]] virtual const ModelInfo& info() const = 0;
  [[nodiscard]] virtual Dynamics dynamics(Variant variant) const = 0;

  /// `values` are those of the form's quantities. A section point that is NaN raises no domain error.
  [[nodiscard]] virtual std::optional<DomainError> domain_error(std::size_t form,
                                                                Parameters values) const = 0;
  /// Only for values without a domain error.
  [[nodiscard]] virtual SectionStart interpret(std::size_t form, Parameters values) const = 0;
  [[nodiscard]] virtual InitialState initial_state(Parameters parameters, const Point& point,
                                                   const Limits& limits) const = 0;

  /// The order of magnitude of the central body, in the unit of the section's position.
  [[nodiscard]] virtual double length_scale(Parameters /*parameters*/) const { return 1; }
  /// The velocity at which a position has most vertical momentum. Wells lie along this line of rest, which a
  /// magnetic or Coriolis term can move away from 0.
  [[nodiscard]] virtual double rest_velocity(Parameters /*parameters*/, double /*position*/) const {
    return 0;
  }
  /// Ascending positions on the section, close enough together to resolve its wells.
  [[nodiscard]] virtual std::vector<double> sample_positions(Parameters parameters,
                                                             const Limits& limits) const = 0;
  /// The squared momentum across the section at each position with this velocity: negative where a start is
  /// forbidden, and NaN outside the model's domain.
  [[nodiscard]] virtual std::vector<double> vertical_momentum2(Parameters parameters,
                                                               std::span<const double> positions,
                                                               double velocity,
                                                               const Limits& limits) const = 0;
  /// What wells are found from. It is `vertical_momentum2` with the velocity counted from rest_velocity. If
  /// the allowed region is a ring, it stays positive in the hole, and has its top there.
  [[nodiscard]] virtual std::vector<double> well_profile(Parameters parameters,
                                                         std::span<const double> positions, double velocity,
                                                         const Limits& limits) const {
    return vertical_momentum2(parameters, positions, velocity, limits);
  }

  /// What `kamscan orbit` shows of a state besides tau and t; by default the section's coordinates. The
  /// variant has no vectors, and has frequencies if the model offers them. The plot knows the columns `rho`
  /// or `r`, `z` and `phi`; without them it draws the second column against the first.
  [[nodiscard]] virtual std::vector<TrajectoryColumn> trajectory(std::size_t form, Variant variant) const {
    const Exprs point = dynamics(variant).point;
    std::vector<TrajectoryColumn> columns;
    for (const Column& column : info().forms[form].section)
      columns.push_back({column, point[columns.size()]});
    return columns;
  }

 private:
  static inline std::atomic<std::uint64_t> models_made_ = 0;
  std::uint64_t serial_ = ++models_made_;
};

}  // namespace kamscan
