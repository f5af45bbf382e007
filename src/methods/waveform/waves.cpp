#include "methods/waveform/waves.hpp"

#include <algorithm>
#include <numbers>
#include <optional>

#include "base/lists.hpp"
#include "kamscan/error.hpp"
#include "methods/waveform/dense_output.hpp"
#include "physics/radiation/flat_motion.hpp"
#include "physics/radiation/quadrupole_force.hpp"
#include "physics/radiation/strain.hpp"

namespace kamscan::waveform {
namespace {

constexpr std::int64_t steps_at_once = 256;
constexpr std::size_t samples_at_once = 4096;

}  // namespace

struct Waves::Progress {
  Emission emission;
  /// The inputs of the strain that do not change.
  std::vector<double> fixed;
  /// None once it has ended.
  std::optional<DenseOutput> steps;
};

Waves::Waves(const Engine& engine, const GeodesicModel& model, bool with_octupole, Sampling sampling)
    : sampling_(sampling), settings_(engine.settings()), highest_harmonic_(with_octupole ? 3 : 2) {
  settings_.keeps_steps = 1;
  settings_.kept_rows = steps_at_once;
  const Dynamics& dynamics = engine.kernel(inspiral::quadrupole_variant).system.dynamics;
  energy_index_ = dynamics.index_of(inspiral::RunningIntegrals().energy_change);
  const inspiral::StrainSymbols view;
  const Exprs state =
      chained(dynamics.variables(), {Expr::variable("@sample_tau"), TrajectoryColumn::t(), view.node});
  state_size_ = state.size();
  strain_ = {chained(chained(dynamics.parameters, {view.theta_view, view.phi_view}), state),
             inspiral::strain_formulas(model.spacetime(), with_octupole)};
}

Rows Waves::next_piece(Progress& progress) const {
  Emission& emission = progress.emission;
  const std::size_t most = std::min(samples_at_once, sampling_.count - emission.samples);
  Rows states(state_size_);
  DenseOutput::State state{};
  for (std::size_t row = 0; row < most; ++row, ++emission.samples) {
    if (!progress.steps->state_at(static_cast<double>(emission.samples) * sampling_.spacing, state)) break;
    for (std::size_t i = 0; i < state_size_; ++i) states[i].push_back(state[i]);
    emission.energy_change = state[energy_index_];
    emission.momentum_change = state[energy_index_ + 1];
  }
  if (states.front().empty()) return {};
  return strain_.sweep(progress.fixed, std::vector<std::span<const double>>(states.begin(), states.end()));
}

std::vector<Emission> Waves::emit(std::span<const Source> sources, const BatchRunner& runner,
                                  const Receiver& receive, const std::function<bool(double)>& report,
                                  Effort& effort) const {
  const Engine& engine = runner.engine();
  Batch batch = engine.batch(inspiral::quadrupole_variant, settings_, sources.size());
  std::vector<Progress> all(sources.size());
  engine.parallel_for(sources.size(), [&](std::size_t i) {
    const auto& [start, mass_ratio, theta_view, phi_view] = sources[i];
    const std::vector<double> parameters = inspiral::quadrupole_parameters(start.parameters, mass_ratio);
    if (start.status != Status::running) return batch.reject(i, start.status);
    batch.place(i, {parameters, start.point, steps_at_once});
    if (batch.orbits[i].status != Status::running) return;
    all[i].fixed = chained(parameters, {theta_view, phi_view});
    all[i].steps.emplace(batch, i);
  });

  const auto sample = [&](std::size_t i) {
    Progress& progress = all[i];
    if (!progress.steps) return;
    progress.steps->read(batch, i);
    for (Rows piece; !(piece = next_piece(progress)).empty();) {
      const std::size_t first = progress.emission.samples - piece.front().size();
      receive(i, first, std::move(piece));
    }
    Orbit& orbit = batch.orbits[i];
    const bool is_complete = progress.emission.samples == sampling_.count;
    if (!is_complete && orbit.status == Status::ok) {
      orbit.status = Status::running;
      orbit.samples = 0;
      return;
    }
    if (is_complete) {
      orbit.status = Status::ok;
      orbit.crossings = static_cast<std::int64_t>(progress.steps->step().crossings);
    }
    // A periapsis sends a burst, which reaches about one harmonic higher than a circle of that angular speed.
    if (const double speed = progress.steps->top_angular_speed(); speed > 0)
      progress.emission.spacing_needed = std::numbers::pi / ((highest_harmonic_ + 1) * speed);
    progress.steps.reset();
  };
  while (!batch.running(0, batch.size()).empty()) {
    runner.run(batch);
    // A lone source stays on the caller's thread, which may be the one that writes.
    if (sources.size() == 1) {
      sample(0);
    } else {
      engine.parallel_for(sources.size(), sample);
    }
    double done = 0;
    for (const Progress& each : all)
      done +=
          each.steps ? static_cast<double>(each.emission.samples) / static_cast<double>(sampling_.count) : 1;
    if (!report(done)) throw Stopped();
  }

  effort += batch.effort;
  std::vector<Emission> emissions;
  for (std::size_t i = 0; i < all.size(); ++i)
    emissions.emplace_back(all[i].emission).orbit = batch.orbits[i];
  return emissions;
}

}  // namespace kamscan::waveform
