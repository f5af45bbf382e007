#include "physics/averaging/evolution.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "kamscan/error.hpp"
#include "physics/averaging/stepper.hpp"
#include "physics/averaging/windows.hpp"

namespace kamscan::averaging {
namespace {

constexpr double not_known = std::numeric_limits<double>::quiet_NaN();

template <class Number>
bool all_finite(const std::vector<Number>& values) {
  return std::all_of(values.begin(), values.end(), [](Number value) { return std::isfinite(value); });
}

/// One orbit, as it passes from flow to flow.
class Evolution {
 public:
  Evolution(const Equations& equations, const Start& start, const std::vector<double>& constants,
            const Settings& settings)
      : equations_(equations),
        settings_(settings),
        resonances_(settings.method == Method::averaged ? equations.resonances() : std::vector<Mode>{}),
        half_width_(settings.window * std::pow(start.eps, settings.window_exponent)),
        end_time_(static_cast<long double>(start.slow_time) / start.eps),
        valid_(start.eps > 0 && end_time_ > 0 && std::isfinite(static_cast<double>(end_time_)) &&
               all_finite(constants)),
        stepper_(equations.model().dimension(), constants) {
    point_.x.assign(start.actions.begin(), start.actions.end());
    point_.x.insert(point_.x.end(), start.angles.begin(), start.angles.end());
    point_.turns.resize(start.angles.size());
    point_.wrap();
  }

  Inspiral run(const Monitor& monitor) {
    constexpr int steps_between_reports = 64;
    Status status = valid_ && all_finite(point_.x) ? begin() : Status::invalid;
    for (std::int64_t steps = 0; status == Status::ok && point_.t < end_time_; ++steps) {
      if (monitor && steps % steps_between_reports == 0 &&
          !monitor(static_cast<double>(point_.t / end_time_))) {
        throw Stopped();
      }
      status = steps < settings_.max_steps ? advance() : Status::unfinished;
      if (status == Status::ok && !resonances_.empty()) status = switch_flow();
    }
    if (status == Status::ok) note_angle_shift();
    if (status == Status::ok && result_.angle_shift > 1) status = Status::inaccurate;
    Point end = status == Status::ok ? stepper_.to_true(*flow_, point_) : point_;
    if (status == Status::ok && !all_finite(end.x)) status = Status::singular;
    if (status != Status::ok) std::fill(end.x.begin(), end.x.end(), not_known);
    if (status != Status::ok) result_.angle_shift = not_known;
    result_.status = status;
    result_.end = state_of(end);
    result_.evaluations = stepper_.evaluations() - sampling_evaluations_;
    return std::move(result_);
  }

 private:
  static State state_of(const Point& truth) {
    State state{static_cast<double>(truth.t), {}, {}};
    for (std::size_t b = 0; b < truth.x.size() - truth.turns.size(); ++b) {
      state.actions.push_back(static_cast<double>(truth.x[b]));
    }
    for (std::size_t a = 0; a < truth.turns.size(); ++a)
      state.angles.push_back(static_cast<double>(truth.angle(a)));
    return state;
  }

  Detunings detunings_at(const Point& point) {
    if (resonances_.empty()) return {resonances_, half_width_, {}};
    return {resonances_, half_width_, stepper_.evaluate(equations_.frequencies(), point)};
  }

  Status begin() {
    flow_ = settings_.method == Method::adiabatic ? &equations_.adiabatic() : &equations_.direct();
    if (!all_finite(stepper_.evaluate(flow_->velocity, point_))) return Status::singular;
    if (settings_.method != Method::averaged) return Status::ok;
    if (const Status status = switch_flow(); status != Status::ok || window_) return status;
    const Flow& outer = equations_.outer(settings_.outer_order);
    const std::optional<Point> mean = stepper_.to_mean(outer, point_);
    if (!mean) return Status::inaccurate;
    adopt(outer, *mean);
    return switch_flow();  // the mean actions may lie in a window where the true ones do not
  }

  /// Where phases turn, the step follows their rate and not the error estimate: the errors of even steps
  /// cancel over a turn, while those of steps that vary with the phase add up. The estimate is then only a
  /// guard. Without phases it is in control.
  [[nodiscard]] double tolerance() const {
    const double at_unit_step = flow_->phase_rates.output_count() > 0 ? 1e-6 : 1e-12;
    return std::clamp(at_unit_step * std::pow(settings_.step, 8), 1e-14, 1e-2);
  }

  double longest_step(const Detunings& detunings) {
    constexpr double fewest_steps = 16;
    double h = std::min(static_cast<double>(end_time_) / fewest_steps, detunings.time_to_next_window());
    for (const double rate : stepper_.evaluate(flow_->phase_rates, point_))
      h = std::min(h, settings_.step / rate);
    return h;
  }

  Status advance() {
    const Detunings before = detunings_at(point_);
    double h = std::min(proposed_step_, longest_step(before));
    while (h > 1e-15L * end_time_) {
      const auto remaining = static_cast<double>(end_time_ - point_.t);
      const double error = stepper_.step(*flow_, point_, std::min(h, remaining), tolerance(), next_);
      proposed_step_ = h * std::clamp(0.8 * std::pow(error, -0.125), 0.2, 4.0);
      if (error > 1 || detunings_at(next_).overshoots(before)) {
        h = std::min({proposed_step_, h / 2, remaining / 2});
        continue;
      }
      if (h >= remaining) next_.t = end_time_;
      take_samples();
      if (window_) count_reversals();
      std::swap(point_, next_);
      return Status::ok;
    }
    return Status::singular;
  }

  /// Each sample is a step aside, so that asking for samples does not change the result.
  void take_samples() {
    while (result_.samples.size() < settings_.samples) {
      const long double time = end_time_ * ((result_.samples.size() + 1.0L) / settings_.samples);
      if (time > next_.t) return;
      Point sample = next_;
      sampling_evaluations_ -= stepper_.evaluations();
      if (time < next_.t) stepper_.step(*flow_, point_, static_cast<double>(time - point_.t), 1, sample);
      sampling_evaluations_ += stepper_.evaluations();
      sample.t = time;
      result_.samples.push_back(state_of(stepper_.to_true(*flow_, sample)));
    }
  }

  void count_reversals() {
    Window& window = result_.windows.back();
    reversals_.observe(window.resonance, point_, next_);
    if (reversals_.count() >= 3) window.outcome = Outcome::sustained;
  }

  /// Hands over, through the true variables, if the point has entered or left a window.
  Status switch_flow() {
    const Detunings detunings = detunings_at(point_);
    const std::vector<std::size_t> inside = detunings.inside();
    if (inside.size() > 1) {
      if (window_ && detunings.distance(*window_) >= 1) close_window();
      for (const std::size_t resonance : inside) {
        if (resonance != window_) record_entry(resonance);
      }
      return Status::overlapping;
    }
    if (!inside.empty()) return inside.front() == window_ ? Status::ok : enter(inside.front());
    constexpr double exit_distance = 1.05;
    if (window_ && detunings.distance(*window_) > exit_distance) try_to_leave();
    return Status::ok;
  }

  Status enter(std::size_t resonance) {
    const Flow& inner = equations_.inner(resonances_[resonance]);
    const std::optional<Point> mean = stepper_.to_mean(inner, stepper_.to_true(*flow_, point_));
    if (!mean) return Status::inaccurate;
    if (window_) close_window();
    adopt(inner, *mean);
    window_ = resonance;
    reversals_ = {};
    record_entry(resonance);
    return Status::ok;
  }

  /// The inner detuning oscillates, so the outer one decides. To stay is always right, only slower.
  void try_to_leave() {
    const Flow& outer = equations_.outer(settings_.outer_order);
    const std::optional<Point> mean = stepper_.to_mean(outer, stepper_.to_true(*flow_, point_));
    if (!mean || !detunings_at(*mean).inside().empty()) return;
    close_window();
    adopt(outer, *mean);
  }

  void adopt(const Flow& flow, const Point& mean) {
    note_angle_shift();
    flow_ = &flow;
    point_ = mean;
    note_angle_shift();
  }

  void note_angle_shift() {
    const std::vector<double>& shift = stepper_.evaluate(flow_->shift, point_);
    for (std::size_t c = shift.size() - point_.turns.size(); c < shift.size(); ++c) {
      result_.angle_shift = std::max(result_.angle_shift, std::abs(shift[c]));
    }
  }

  void record_entry(std::size_t resonance) {
    result_.windows.push_back({resonances_[resonance], static_cast<double>(point_.t), not_known});
  }

  void close_window() {
    Window& window = result_.windows.back();
    window.left = static_cast<double>(point_.t);
    if (window.outcome != Outcome::sustained) {
      window.outcome = reversals_.count() > 0 ? Outcome::transient : Outcome::missed;
    }
    window_.reset();
  }

  const Equations& equations_;
  const Settings& settings_;
  std::vector<Mode> resonances_;
  double half_width_;
  long double end_time_;
  bool valid_;
  Stepper stepper_;

  const Flow* flow_ = nullptr;
  Point point_;
  Point next_;
  double proposed_step_ = std::numeric_limits<double>::infinity();
  /// The resonance whose inner flow is in use.
  std::optional<std::size_t> window_;
  Reversals reversals_;
  std::int64_t sampling_evaluations_ = 0;
  Inspiral result_;
};

}  // namespace

Inspiral follow(const Equations& equations, const Start& start, const std::vector<double>& constants,
                const Settings& settings, const Monitor& monitor) {
  return Evolution(equations, start, constants, settings).run(monitor);
}

}  // namespace kamscan::averaging
