#pragma once

#include "physics/from_file/hamiltonian_model.hpp"

namespace kamscan::user_models {

/// The model of a Hamiltonian with a [drive]. No energy bounds its section, so every start is allowed, and
/// searches take a box of the section as its one well.
class DrivenModel : public HamiltonianModel {
 public:
  DrivenModel(const formula::FormulaFile& file, bool defaults_alone);

  [[nodiscard]] std::optional<DomainError> domain_error(std::size_t form, Parameters values) const override;
  [[nodiscard]] SectionStart interpret(std::size_t form, Parameters values) const override;
  [[nodiscard]] InitialState initial_state(Parameters parameters, const Point& point,
                                           const Limits& limits) const override;
  [[nodiscard]] std::vector<double> sample_positions(Parameters parameters,
                                                     const Limits& limits) const override;
  [[nodiscard]] std::vector<double> vertical_momentum2(Parameters parameters,
                                                       std::span<const double> positions, double velocity,
                                                       const Limits& limits) const override;
  [[nodiscard]] std::vector<double> well_profile(Parameters parameters, std::span<const double> positions,
                                                 double velocity, const Limits& limits) const override {
    return vertical_momentum2(parameters, positions, velocity, limits);
  }

 private:
  /// These are the last of Dynamics::parameters. The box is centred on the momentum 0.
  struct Box {
    double middle = 0;
    double half_width = 1;
    double half_height = 1;
  };

  [[nodiscard]] std::optional<std::string> fault_of_period(Parameters own) const;
  [[nodiscard]] Box find_box(Parameters own) const;
  [[nodiscard]] Box box_in(Parameters parameters) const;
  /// H at each position with this momentum, averaged over a period.
  [[nodiscard]] std::vector<double> mean_energy(Parameters own, std::span<const double> positions,
                                                double momentum) const;

  /// From the file's parameters: the period, then the ends of the range.
  symbolic::Tape constants_;
  /// H, from the file's parameters, the time, and the variables in reverse order.
  symbolic::Tape energy_;
  mutable std::mutex box_mutex_;
  mutable std::map<std::vector<double>, Box> known_boxes_;
};

}  // namespace kamscan::user_models
