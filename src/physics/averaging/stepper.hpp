#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "physics/averaging/equations.hpp"

namespace kamscan::averaging {

/// A point of one flow. An error δJ before a resonance ends as δJ ε^(-3/2) in the phase, so sums are kept
/// in extended precision, and each angle as a remainder and a count of turns.
struct Point {
  long double t = 0;
  /// The actions, then the remainders of the angles.
  std::vector<long double> x;
  std::vector<double> turns;

  /// Moves whole turns out of the remainders.
  void wrap();
  [[nodiscard]] long double angle(std::size_t a) const;
};

/// Evaluates, transforms and steps the flows of one orbit.
class Stepper {
 public:
  /// `constants` are ε and the parameters.
  Stepper(std::size_t dimension, const std::vector<double>& constants);

  /// The result holds until the next call.
  const std::vector<double>& evaluate(const symbolic::Tape& tape, const Point& point);

  /// One step of DOP853. Returns the estimated error in units of `tolerance` times the distance moved, and
  /// infinity if anything is not finite.
  double step(const Flow& flow, const Point& from, double h, double tolerance, Point& to);

  Point to_true(const Flow& flow, Point mean);
  /// Empty if the iteration X ← x − δ(X) does not converge.
  std::optional<Point> to_mean(const Flow& flow, const Point& truth);

  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 private:
  std::size_t dimension_;
  std::vector<double> inputs_;
  std::vector<double> outputs_;
  std::vector<double> base_;
  std::vector<double> slopes_;  // [stage][component]
  std::int64_t evaluations_ = 0;
};

}  // namespace kamscan::averaging
