#include "physics/averaging/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "physics/averaging/dop853.hpp"

namespace kamscan::averaging {
namespace {

constexpr long double full_turn = 2 * std::numbers::pi_v<long double>;

/// The change that a variable of this size does not notice.
double rounding_of(long double x) {
  return std::numeric_limits<double>::epsilon() * (1 + std::abs(static_cast<double>(x)));
}

}  // namespace

void Point::wrap() {
  for (std::size_t a = 0; a < turns.size(); ++a) {
    long double& remainder = x[x.size() - turns.size() + a];
    const double whole = std::round(static_cast<double>(remainder / full_turn));
    remainder -= whole * full_turn;
    turns[a] += whole;
  }
}

long double Point::angle(std::size_t a) const {
  return x[x.size() - turns.size() + a] + turns[a] * full_turn;
}

Stepper::Stepper(std::size_t dimension, const std::vector<double>& constants)
    : dimension_(dimension), inputs_(dimension), base_(dimension), slopes_(Dop853::stages * dimension) {
  inputs_.insert(inputs_.end(), constants.begin(), constants.end());
}

const std::vector<double>& Stepper::evaluate(const symbolic::Tape& tape, const Point& point) {
  for (std::size_t c = 0; c < dimension_; ++c) inputs_[c] = static_cast<double>(point.x[c]);
  outputs_.resize(tape.output_count());
  tape.evaluate(inputs_, outputs_);
  return outputs_;
}

double Stepper::step(const Flow& flow, const Point& from, double h, double tolerance, Point& to) {
  const auto weighted = [&](const Dop853::Row& weights, std::size_t stages, std::size_t c) {
    double sum = 0;
    for (std::size_t s = 0; s < stages; ++s) sum += weights[s] * slopes_[s * dimension_ + c];
    return h * sum;
  };
  for (std::size_t c = 0; c < dimension_; ++c) base_[c] = static_cast<double>(from.x[c]);
  for (std::size_t s = 0; s < Dop853::stages; ++s) {
    for (std::size_t c = 0; c < dimension_; ++c) inputs_[c] = base_[c] + weighted(Dop853::a[s], s, c);
    flow.velocity.evaluate(inputs_, {&slopes_[s * dimension_], dimension_});
  }
  evaluations_ += Dop853::stages;

  to = from;
  to.t += h;
  double worst = 0;
  for (std::size_t c = 0; c < dimension_; ++c) {
    const double change = weighted(Dop853::b, Dop853::stages, c);
    if (!std::isfinite(change)) return std::numeric_limits<double>::infinity();
    to.x[c] += change;
    double speed = 0;
    for (std::size_t s = 0; s < Dop853::stages; ++s)
      speed = std::max(speed, std::abs(slopes_[s * dimension_ + c]));
    const double allowed = tolerance * h * speed + rounding_of(from.x[c]);
    const double fifth = weighted(Dop853::error5, Dop853::stages, c) / allowed;
    const double third = weighted(Dop853::error3, Dop853::stages, c) / allowed;
    if (fifth != 0) worst = std::max(worst, fifth * fifth / std::sqrt(fifth * fifth + 0.01 * third * third));
  }
  to.wrap();
  return worst;
}

Point Stepper::to_true(const Flow& flow, Point mean) {
  const std::vector<double>& shift = evaluate(flow.shift, mean);
  for (std::size_t c = 0; c < dimension_; ++c) mean.x[c] += shift[c];
  return mean;
}

std::optional<Point> Stepper::to_mean(const Flow& flow, const Point& truth) {
  constexpr int most_iterations = 100;
  Point mean = truth;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const std::vector<double>& shift = evaluate(flow.shift, mean);
    bool settled = true;
    for (std::size_t c = 0; c < dimension_; ++c) {
      const long double next = truth.x[c] - shift[c];
      settled = settled && std::abs(next - mean.x[c]) <= 16 * rounding_of(next);
      mean.x[c] = next;
    }
    if (settled) return mean;
  }
  return std::nullopt;
}

}  // namespace kamscan::averaging
