#pragma once

#include "equations/symbolic/tape.hpp"
#include "physics/geodesic/spacetime.hpp"

namespace kamscan {

/// Geodesics of a spacetime, on the section z = 0 crossed upwards.
class GeodesicModel : public Model {
 public:
  explicit GeodesicModel(Spacetime spacetime);

  [[nodiscard]] const Spacetime& spacetime() const { return spacetime_; }
  /// Where E is among an orbit's parameters. Lz follows it.
  [[nodiscard]] std::size_t energy_index() const { return info_.parameter_count; }

  [[nodiscard]] const ModelInfo& info() const override { return info_; }
  [[nodiscard]] Dynamics dynamics(Variant variant) const override;
  [[nodiscard]] std::optional<Objection> objection(std::size_t form, Parameters values) const override;
  [[nodiscard]] Start interpret(std::size_t form, Parameters values) const override;
  [[nodiscard]] Launch launch(Parameters parameters, const Point& point, const Limits& limits) const override;
  [[nodiscard]] double length_scale(Parameters parameters) const override;
  [[nodiscard]] std::vector<double> line(Parameters parameters, const Limits& limits) const override;
  [[nodiscard]] std::vector<double> room(Parameters parameters, std::span<const double> positions,
                                         double velocity, const Limits& limits) const override;
  [[nodiscard]] std::vector<TrajectoryColumn> trajectory(std::size_t form, Variant variant) const override;

 private:
  void record_tapes();
  /// The launch with this p_v^2, from the inputs and outputs of the launch tape.
  [[nodiscard]] Launch leave(std::span<const double> inputs, std::span<const double> out,
                             double vertical2) const;
  /// The inputs of the tapes, without the last one, which is the position.
  [[nodiscard]] std::vector<double> tape_inputs(Parameters parameters, double velocity,
                                                const Limits& limits) const;
  /// The same with the position, and with the carried function there.
  [[nodiscard]] std::vector<double> tape_inputs(Parameters parameters, const Point& point,
                                                const Limits& limits) const;

  Spacetime spacetime_;
  ModelInfo info_;
  symbolic::Tape chart_;
  symbolic::Tape room_;
  symbolic::Tape launch_;
  symbolic::Tape derived_;
};

}  // namespace kamscan
