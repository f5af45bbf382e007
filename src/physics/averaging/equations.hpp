#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "equations/symbolic/tape.hpp"
#include "physics/averaging/model.hpp"

namespace kamscan::averaging {

/// One set of variables with its equations of motion. The inputs of every tape are the actions, the angles, ε
/// and the parameters.
struct Flow {
  symbolic::Tape velocity;
  /// The true variables less these.
  symbolic::Tape shift;
  /// For each mode that is left in the equations, the rate at which its phase can turn.
  symbolic::Tape phase_rates;
};

/// The flows of a model. Each is derived once, when it is first needed. Thread-safe.
class Equations {
 public:
  explicit Equations(Model model);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Flow& direct() const { return direct_; }
  [[nodiscard]] const Flow& adiabatic() const { return adiabatic_; }
  /// ω, and then its adiabatic rate of change.
  [[nodiscard]] const symbolic::Tape& frequencies() const { return frequencies_; }

  /// These throw InputError if the model has too many modes.
  [[nodiscard]] const Flow& outer(int order) const;
  [[nodiscard]] const Flow& inner(const Mode& resonance) const;
  [[nodiscard]] const std::vector<Mode>& resonances() const { return full_average().resonances; }

 private:
  struct FullAverage {
    Flow order2;
    Flow order3;
    std::vector<Mode> resonances;
  };
  [[nodiscard]] const FullAverage& full_average() const;
  [[nodiscard]] Flow make_flow(const Exprs& velocity, const Exprs& shift, const Exprs& phase_rates) const;

  Model model_;
  Exprs inputs_;
  Flow direct_;
  Flow adiabatic_;
  symbolic::Tape frequencies_;
  mutable std::mutex mutex_;
  mutable std::optional<FullAverage> full_average_;
  mutable std::map<Mode, Flow> inner_;
};

}  // namespace kamscan::averaging
