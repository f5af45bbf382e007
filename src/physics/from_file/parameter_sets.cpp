#include "physics/from_file/parameter_sets.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <random>
#include <set>

#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "io/job/model_options.hpp"
#include "io/job/starts_table.hpp"
#include "kamscan/error.hpp"

namespace kamscan::user_models {
namespace {

constexpr std::size_t most_sets = 32;

/// The columns of the job's table of starts. A pipe can be read only once, so it is left for the grid.
std::vector<Quantity> table_columns(const Job& job, const std::vector<std::string>& names) {
  const auto option = job.options.find("starts");
  if (option == job.options.end()) return job.starts;
  const std::string* path = std::get_if<std::string>(&option->second);
  std::error_code unreadable;
  if (path == nullptr || !std::filesystem::is_regular_file(*path, unreadable)) return {};
  std::vector<Quantity> columns;
  try {
    for (StartsColumn& column : starts_of(job, names).columns)
      columns.push_back({column.name, std::move(column.values)});
  } catch (const InputError&) {
    return {};
  }
  return columns;
}

/// Parameters that vary together: one that is swept, or all those of the table.
struct SweptAxis {
  std::vector<std::pair<std::size_t, const Values*>> parameters;

  [[nodiscard]] std::size_t size() const { return parameters.front().second->size(); }

  /// Where each parameter is least and greatest.
  [[nodiscard]] std::vector<std::size_t> extremes() const {
    std::vector<std::size_t> places;
    for (const auto& [parameter, values] : parameters) {
      std::size_t low = 0;
      std::size_t high = 0;
      for (std::size_t i = 1; i < size(); ++i) {
        if ((*values)[i] < (*values)[low]) low = i;
        if ((*values)[i] > (*values)[high]) high = i;
      }
      places.insert(places.end(), {low, high});
    }
    return places;
  }
};

/// Draws sets, first from the corners of the sweep and then from all of it. A small sweep is exhausted.
std::vector<std::vector<double>> sample_of(std::vector<double> values, const std::vector<SweptAxis>& axes) {
  std::vector<std::vector<std::size_t>> corners;
  for (const SweptAxis& axis : axes) corners.push_back(axis.extremes());
  std::mt19937_64 random;
  std::set<std::vector<double>> sets;
  constexpr std::size_t corner_draws = 4 * most_sets;
  for (std::size_t draw = 0; draw < 32 * most_sets && sets.size() < most_sets; ++draw) {
    const bool at_corner = draw < corner_draws && sets.size() < most_sets / 2;
    for (std::size_t k = 0; k < axes.size(); ++k) {
      const std::size_t place =
          at_corner ? corners[k][random() % corners[k].size()] : random() % axes[k].size();
      for (const auto& [parameter, given] : axes[k].parameters) values[parameter] = (*given)[place];
    }
    if (std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) sets.insert(values);
  }
  return {sets.begin(), sets.end()};
}

}  // namespace

std::vector<double> default_values(const formula::FormulaFile& file) {
  std::vector<double> values;
  for (const formula::Parameter& parameter : file.parameters()) values.push_back(parameter.fallback);
  return values;
}

bool uses_defaults_alone(const formula::FormulaFile& file, const Job* job) {
  return std::ranges::none_of(file.parameters(), [&](const formula::Parameter& parameter) {
    const auto names_it = [&](const Quantity& given) {
      return lower_case(given.name) == lower_case(parameter.name);
    };
    return job == nullptr || job->options.contains("starts") || std::ranges::any_of(job->starts, names_it) ||
           std::ranges::any_of(job->quantities, names_it);
  });
}

ParameterSets parameter_sets(const formula::FormulaFile& file, const Job* job) {
  const std::vector<double> defaults = default_values(file);
  const bool defaults_alone = uses_defaults_alone(file, job);
  const bool light = job != nullptr && ModelOptions(*job).light;
  if (defaults_alone || job == nullptr) return {{defaults}, defaults_alone, light};

  std::vector<std::string> names;
  for (const formula::Parameter& parameter : file.parameters()) names.push_back(parameter.name);
  // Names may differ from these in case alone, as R does.
  names.insert(names.end(), {"E", "Lz", "r", "rho", "x", "charge"});
  const auto parameters_among = [&](const std::vector<Quantity>& quantities) {
    SweptAxis found;
    for (const auto& [name, values] : quantities) {
      const std::size_t index =
          std::ranges::find(names, match_name(name, names).value_or("")) - names.begin();
      const auto is_same = [&](const auto& earlier) { return earlier.first == index; };
      if (index < defaults.size() && values.size() > 0 && values.size() <= longest_axis &&
          std::ranges::none_of(found.parameters, is_same))
        found.parameters.emplace_back(index, &values);
    }
    return found;
  };
  std::vector<SweptAxis> axes;
  for (const auto& parameter : parameters_among(job->quantities).parameters) axes.push_back({{parameter}});
  const std::vector<Quantity> columns =
      axes.size() < defaults.size() ? table_columns(*job, names) : std::vector<Quantity>();
  if (const SweptAxis table = parameters_among(columns);
      !table.parameters.empty() && std::ranges::all_of(table.parameters, [&](const auto& each) {
        return each.second->size() == table.size();
      }))
    axes.push_back(table);
  return {sample_of(defaults, axes), false, light};
}

}  // namespace kamscan::user_models
