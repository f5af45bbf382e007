#include "physics/from_file/continuity.hpp"

#include <algorithm>
#include <cmath>

#include "base/lists.hpp"
#include "base/numerics.hpp"

namespace kamscan::user_models {
namespace {

enum LineOutput : std::size_t { line_drift, line_plunge, line_escape, line_kinks };

}  // namespace

JumpSearch::JumpSearch(const Dynamics& dynamics, std::size_t own_parameters)
    : own_parameters_(own_parameters),
      other_parameters_(dynamics.parameters.size() - own_parameters),
      variables_(dynamics.variables().size()) {
  if (dynamics.kinks.empty()) return;
  const Exprs outputs = substitute(
      chained(Exprs{dynamics.drift, dynamics.plunge_margin, dynamics.escape_margin}, dynamics.kinks),
      {{Limits::inner_margin_symbol(), 0}, {Limits::escape_radius_symbol(), 1e30}});
  for (std::size_t i = 0; i < variables_; ++i) {
    Exprs variables = dynamics.variables();
    std::swap(variables[i], variables.back());
    const auto varies = [&](const Expr& kink) { return depends_on(kink, variables.back()); };
    if (std::ranges::any_of(dynamics.kinks, varies))
      lines_.emplace_back(chained(dynamics.parameters, variables), outputs);
  }
  for (int power = -35; power <= 35; ++power)
    nodes_.insert(nodes_.end(), {1.07 * std::pow(1.7, power), -1.07 * std::pow(1.7, power)});
  std::ranges::sort(nodes_);
}

bool JumpSearch::jumps_along(const symbolic::Tape& line, std::vector<double> inputs) const {
  const std::vector<std::vector<double>> sampled = line.sweep(inputs, nodes_);
  inputs.push_back(0);
  const auto at = [&](double x) {
    inputs.back() = x;
    return line(inputs);
  };
  for (std::size_t kink = line_kinks; kink < sampled.size(); ++kink) {
    for (std::size_t i = 0; i + 1 < nodes_.size(); ++i) {
      if (!(sampled[kink][i] * sampled[kink][i + 1] < 0)) continue;
      const double width = nodes_[i + 1] - nodes_[i];
      const double place =
          last_positive(nodes_[i], nodes_[i + 1], [&](double x) { return at(x)[kink] * sampled[kink][i]; });
      // A jump is the same at two distances, unlike the difference across a slope or a pole.
      const std::vector<double> beside = at(place + 1e-13 * width);
      const double near = beside[line_drift] - at(place - 1e-13 * width)[line_drift];
      const double far = at(place + 1e-11 * width)[line_drift] - at(place - 1e-11 * width)[line_drift];
      if (beside[line_plunge] > 0 && beside[line_escape] > 0 &&
          std::abs(far - near) < 0.01 * std::abs(near) &&
          std::abs(near) > 1e-12 * (1 + std::abs(beside[line_drift]))) {
        return true;
      }
    }
  }
  return false;
}

std::optional<DomainError> JumpSearch::operator()(Parameters values) const {
  if (lines_.empty()) return {};
  const Parameters own = values.first(own_parameters_);
  const std::scoped_lock lock(mutex_);
  if (!last_ || !std::ranges::equal(last_->first, own)) {
    last_.emplace(std::vector(own.begin(), own.end()), false);
    // The energy, and the variables that stay fixed, take values of no significance.
    for (const double size : {1.3e-6, 0.037, 0.41, 2.9}) {
      std::vector<double> inputs = last_->first;
      inputs.insert(inputs.end(), other_parameters_, 0.93);
      for (std::size_t i = 1; i < variables_; ++i) inputs.push_back(size * std::sqrt(i));
      for (const symbolic::Tape& line : lines_) last_->second = last_->second || jumps_along(line, inputs);
    }
  }
  if (!last_->second) return {};
  return DomainError{
      0,
      "the metric or Hamiltonian jumps where the argument of a sign or an abs passes through 0, "
      "and orbits are not refracted at such a step; make it continuous, as with tanh(x/width) in "
      "place of sign(x)"};
}

}  // namespace kamscan::user_models
