#pragma once

#include <map>
#include <mutex>

#include "physics/from_file/angle_check.hpp"
#include "physics/from_file/energy_shell.hpp"
#include "physics/from_file/hamiltonian_file.hpp"
#include "physics/from_file/line_of_rest.hpp"

namespace kamscan::user_models {

/// The model of a file of the kind "hamiltonian".
class HamiltonianModel : public Model {
 public:
  /// See ParameterSets::defaults_alone.
  HamiltonianModel(const formula::FormulaFile& file, bool defaults_alone);

  [[nodiscard]] const ModelInfo& info() const override { return info_; }
  [[nodiscard]] Dynamics dynamics(Variant variant) const override;
  [[nodiscard]] std::optional<DomainError> domain_error(std::size_t form, Parameters values) const override;
  [[nodiscard]] SectionStart interpret(std::size_t form, Parameters values) const override;
  [[nodiscard]] InitialState initial_state(Parameters parameters, const Point& point,
                                           const Limits& limits) const override;
  [[nodiscard]] std::vector<double> sample_positions(Parameters parameters,
                                                     const Limits& limits) const override;
  [[nodiscard]] std::vector<double> vertical_momentum2(Parameters parameters,
                                                       std::span<const double> positions, double velocity,
                                                       const Limits& limits) const override;
  [[nodiscard]] double rest_velocity(Parameters parameters, double position) const override {
    return rest_.momentum(parameters, position);
  }
  [[nodiscard]] std::vector<double> well_profile(Parameters parameters, std::span<const double> positions,
                                                 double velocity, const Limits& limits) const override;
  [[nodiscard]] std::vector<TrajectoryColumn> trajectory(std::size_t form, Variant variant) const override;

 protected:
  [[nodiscard]] const HamiltonianFile& system() const { return system_; }
  /// The rates of the variables, then the local frequency squared, then H; all at the time 0.
  [[nodiscard]] std::vector<double> flow_at(Parameters parameters, const InitialState::State& state) const;
  [[nodiscard]] InitialState::State state_at(const Point& point) const;

 private:
  /// That of the first exit which a start has passed, or Status::running.
  [[nodiscard]] Status exit_at(Parameters parameters, const InitialState::State& state,
                               const Limits& limits) const;
  [[nodiscard]] EnergyShell::Solution solve(Parameters parameters, double position, double momentum) const;
  /// Of the widest well, for the file's parameters and E; ones if there is none.
  [[nodiscard]] std::array<double, 2> half_extents(const std::vector<double>& parameters) const;
  [[nodiscard]] double timescale(Parameters parameters, const InitialState::State& state) const;

  HamiltonianFile system_;
  ModelInfo info_;
  AngleCheck angles_;
  symbolic::Tape flow_;
  /// From the file's parameters, the variables and the inner margin: the margin of each exit at the time 0.
  symbolic::Tape exits_;
  /// From the file's parameters: the section's level, then the ends of its range.
  symbolic::Tape section_;
  std::optional<EnergyShell> shell_;
  LineOfRest rest_{system_};
  mutable std::mutex mutex_;
  mutable std::map<std::vector<double>, std::array<double, 2>> known_extents_;
};

}  // namespace kamscan::user_models
