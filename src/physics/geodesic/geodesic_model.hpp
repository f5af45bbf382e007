#pragma once

#include "equations/symbolic/tape.hpp"
#include "physics/spacetime/spacetime.hpp"

namespace kamscan {

/// Geodesics of a spacetime, or the orbits of charges in its field. The section is crossed upwards.
class GeodesicModel : public Model {
 public:
  explicit GeodesicModel(Spacetime spacetime);

  [[nodiscard]] const Spacetime& spacetime() const { return spacetime_; }
  /// Where E is among an orbit's parameters. Lz follows it.
  [[nodiscard]] std::size_t energy_index() const { return info_.parameter_count; }

  [[nodiscard]] const ModelInfo& info() const override { return info_; }
  [[nodiscard]] Dynamics dynamics(Variant variant) const override;
  [[nodiscard]] std::optional<DomainError> domain_error(std::size_t form, Parameters values) const override;
  [[nodiscard]] SectionStart interpret(std::size_t form, Parameters values) const override;
  [[nodiscard]] InitialState initial_state(Parameters parameters, const Point& point,
                                           const Limits& limits) const override;
  [[nodiscard]] double length_scale(Parameters parameters) const override;
  [[nodiscard]] std::vector<double> sample_positions(Parameters parameters,
                                                     const Limits& limits) const override;
  [[nodiscard]] std::vector<double> vertical_momentum2(Parameters parameters,
                                                       std::span<const double> positions, double velocity,
                                                       const Limits& limits) const override;
  [[nodiscard]] std::vector<TrajectoryColumn> trajectory(std::size_t form, Variant variant) const override;

 private:
  void record_tapes();
  /// The state with this StartFormulas::w2, from the inputs and outputs of the tape `start_`.
  [[nodiscard]] InitialState leave(std::vector<double> inputs, std::span<const double> out,
                                   double vertical2) const;
  /// The inputs of the tapes, without the last one, which is the position.
  [[nodiscard]] std::vector<double> tape_inputs(Parameters parameters, double velocity,
                                                const Limits& limits) const;
  /// The same with the position, and with the integrated function there.
  [[nodiscard]] std::vector<double> tape_inputs(Parameters parameters, const Point& point,
                                                const Limits& limits) const;

  Spacetime spacetime_;
  ModelInfo info_;
  symbolic::Tape chart_;
  symbolic::Tape momentum_;
  symbolic::Tape start_;
  symbolic::Tape state_;
  symbolic::Tape derived_;
};

/// Why the orbits of a spacetime cannot be made to inspiral; empty if they can.
std::string obstacle_to_inspiral(const Spacetime& spacetime);

}  // namespace kamscan
