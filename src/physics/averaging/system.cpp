#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/parse/suggest.hpp"
#include "kamscan/averaging.hpp"
#include "kamscan/error.hpp"
#include "physics/averaging/evolution.hpp"

namespace kamscan::averaging {
namespace {

void check_settings(const Settings& settings) {
  const auto require = [](bool holds, const char* rule) {
    if (!holds) throw InputError(rule);
  };
  require(settings.window > 0 && std::isfinite(settings.window), "the window must be positive");
  require(settings.window_exponent >= 0 && settings.window_exponent <= 0.5,
          "the window's exponent must be from 0 to 0.5");
  require(settings.outer_order == 2 || settings.outer_order == 3, "the outer order must be 2 or 3");
  require(settings.step >= 0.01 && settings.step <= 4, "the step must be from 0.01 to 4 radians");
  require(settings.max_steps > 0, "the most steps must be at least 1");
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  if (a.size() != b.size()) throw InputError("the two states belong to different systems");
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double difference = std::abs(a[i] - b[i]);
    if (std::isnan(difference)) return difference;
    largest = std::max(largest, difference);
  }
  return largest;
}

}  // namespace

System System::read(const std::filesystem::path& path) {
  return System(std::make_shared<const Equations>(Model(formula::FormulaFile::read(path))));
}

System System::parse(std::string_view text, const std::string& origin) {
  return System(std::make_shared<const Equations>(Model(formula::FormulaFile::parse(text, origin))));
}

const std::string& System::text() const { return equations_->model().file.text(); }
const std::vector<std::string>& System::actions() const { return equations_->model().action_names; }
const std::vector<std::string>& System::angles() const { return equations_->model().angle_names; }
const std::vector<std::vector<int>>& System::resonances() const { return equations_->resonances(); }

std::vector<std::pair<std::string, double>> System::parameters() const {
  std::vector<std::pair<std::string, double>> defaults;
  for (const formula::Parameter& parameter : equations_->model().file.parameters()) {
    defaults.emplace_back(parameter.name, parameter.fallback);
  }
  return defaults;
}

Inspiral System::evolve(const Start& start, const Settings& settings, const Monitor& monitor) const {
  check_settings(settings);
  if (start.actions.size() != actions().size() || start.angles.size() != angles().size()) {
    throw InputError(fmt::format("the start has {} actions and {} angles, but the system has {} and {}",
                                 start.actions.size(), start.angles.size(), actions().size(),
                                 angles().size()));
  }
  std::vector<std::string> names;
  std::vector<double> constants{start.eps};
  for (const auto& [name, fallback] : parameters()) {
    names.push_back(name);
    constants.push_back(start.parameters.contains(name) ? start.parameters.at(name) : fallback);
  }
  for (const auto& given : start.parameters) {
    if (std::find(names.begin(), names.end(), given.first) != names.end()) continue;
    throw InputError(fmt::format("the system has no parameter '{}'. {}", given.first,
                                 names.empty() ? "It has none." : did_you_mean(given.first, names)));
  }
  return follow(*equations_, start, constants, settings, monitor);
}

double phase_error(const State& state, const State& reference) {
  return largest_difference(state.angles, reference.angles);
}

double action_error(const State& state, const State& reference) {
  return largest_difference(state.actions, reference.actions);
}

}  // namespace kamscan::averaging
