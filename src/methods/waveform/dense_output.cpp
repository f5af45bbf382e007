#include "methods/waveform/dense_output.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/lists.hpp"

namespace kamscan::waveform {
namespace {

/// Where C is among the variables.
constexpr std::size_t half_squared_momentum = 4;

}  // namespace

DenseOutput::DenseOutput(const Batch& batch, std::size_t orbit)
    : lambda_(batch.shape().variables() - 1), time_(lambda_ + 2), width_(batch.shape().rate_size()) {
  const kernel::Shape& shape = batch.shape();
  const auto values = std::span(batch.values).subspan(orbit * shape.size(), shape.size());
  Step& start = steps_.emplace_back();
  std::copy_n(&values[kernel::Shape::state_offset()], width_, start.state.begin());
  std::copy_n(&values[shape.rate_offset()], width_, start.rates.begin());
  const std::vector<double> known = batch.constants_and_state(orbit);
  constants_.assign(known.begin(), known.begin() + shape.constants);
  sides_.assign(known.end() - shape.kinks, known.end());
}

void DenseOutput::read(const Batch& batch, std::size_t orbit) {
  for (; current_ > reach; --current_) steps_.pop_front();
  for (std::size_t row = 0; std::cmp_less(row, batch.orbits[orbit].samples); ++row) {
    const std::span<const double> kept = batch.kept_row(orbit, row);
    Step next{.crossings = kept[width_]};
    std::copy_n(kept.begin(), width_, next.state.begin());
    std::ranges::copy(kept.last(width_), next.rates.begin());
    if (!sides_.empty()) notice_kink(batch.kernel(), next);
    next.stretch = steps_.back().stretch;
    steps_.push_back(next);
  }
  has_ended_ = batch.orbits[orbit].status != Status::ok;
}

/// A step that ends on a kink is kept with the rates before it. The next one needs those after it.
void DenseOutput::notice_kink(const Kernel& kernel, const Step& next) {
  Step last = steps_.back();
  const double length = next.state[lambda_] - last.state[lambda_];
  std::vector<double> middle = constants_;
  for (std::size_t i = 0; i < width_; ++i)
    middle.push_back((last.state[i] + next.state[i]) / 2 + length * (last.rates[i] - next.rates[i]) / 8);
  const std::vector<double> unused_rates(width_);
  bool has_crossed = false;
  for (std::size_t k = 0; k < sides_.size(); ++k) {
    if (kernel.kinks[k](chained(chained(middle, sides_), unused_rates))[0] >= 0) continue;
    sides_[k] = -sides_[k];
    has_crossed = true;
  }
  if (!has_crossed) return;
  std::copy_n(last.state.begin(), width_, &middle[constants_.size()]);
  kernel.rates.evaluate(chained(middle, sides_), std::span(last.rates).first(width_));
  ++last.stretch;
  steps_.push_back(last);
}

std::vector<std::size_t> DenseOutput::choose_nodes() const {
  const auto lambda = [&](std::size_t i) { return steps_[i].state[lambda_]; };
  // The steps onto the section can be tiny, and nodes so close together would magnify their errors.
  const double least_gap = 0.3 * (lambda(current_ + 1) - lambda(current_));
  std::vector<std::size_t> nodes{current_, current_ + 1};
  std::array outermost{current_, current_ + 1};
  for (std::size_t distance = 1; distance <= reach; ++distance) {
    const std::array candidates{current_ - distance, current_ + 1 + distance};
    for (std::size_t side = 0; side < 2 && nodes.size() < most_nodes; ++side) {
      const std::size_t i = candidates[side];  // before the start it has wrapped round
      if (i >= steps_.size() || steps_[i].stretch != step().stretch) continue;
      if (std::abs(lambda(i) - lambda(outermost[side])) > least_gap) nodes.push_back(outermost[side] = i);
    }
  }
  return nodes;
}

void DenseOutput::fit() {
  const std::vector<std::size_t> nodes = choose_nodes();
  terms_ = 2 * nodes.size();
  for (std::size_t k = 0; k < terms_; ++k) {
    coefficients_[k] = steps_[nodes[k / 2]].state;
    places_[k] = coefficients_[k][lambda_] - step().state[lambda_];
  }
  for (std::size_t order = 1; order < terms_; ++order) {
    for (std::size_t k = terms_ - 1; k >= order; --k) {
      if (order == 1 && k % 2 == 1) {
        coefficients_[k] = steps_[nodes[k / 2]].rates;
        continue;
      }
      const double by_span = 1 / (places_[k] - places_[k - order]);
      for (std::size_t i = 0; i < width_; ++i)
        coefficients_[k][i] = (coefficients_[k][i] - coefficients_[k - 1][i]) * by_span;
    }
  }
}

double DenseOutput::place_of(double t) const {
  const double length = places_[2];
  const double wanted = t - step().state[time_];
  double place = length * wanted / (steps_[current_ + 1].state[time_] - step().state[time_]);
  for (int round = 0; round < 10; ++round) {
    double value = 0;
    double slope = 0;
    for (std::size_t k = terms_; k-- > 0;) {
      slope = slope * (place - places_[k]) + value;
      value = value * (place - places_[k]) + (k > 0 ? coefficients_[k][time_] : -wanted);
    }
    place = std::clamp(place - value / slope, 0.0, length);
    // What Newton's method leaves is the square of this.
    if (std::abs(value) < 1e-6 * length * slope) break;
  }
  return place;
}

bool DenseOutput::state_at(double t, State& state) {
  for (; current_ + 1 < steps_.size() && steps_[current_ + 1].state[time_] <= t; ++current_) {
    terms_ = 0;
    const double turning =
        std::sqrt(2 * std::abs(step().state[half_squared_momentum])) + std::abs(step().rates[time_ + 1]);
    top_angular_speed_ = std::max(top_angular_speed_, turning / step().rates[time_]);
  }
  if (current_ + 1 + (has_ended_ ? 0 : reach) >= steps_.size()) return false;
  if (terms_ == 0) fit();
  const double place = place_of(t);
  state = coefficients_[terms_ - 1];
  for (std::size_t k = terms_ - 1; k-- > 0;) {
    for (std::size_t i = 0; i < state.size(); ++i)
      state[i] = state[i] * (place - places_[k]) + coefficients_[k][i];
  }
  return true;
}

}  // namespace kamscan::waveform
