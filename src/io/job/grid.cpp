#include "io/job/grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "io/job/form_choice.hpp"
#include "io/job/starts_table.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

/// Days of work on the fastest device, and half a terabyte of results.
constexpr double most_points = 4e9;

void check_grid_size(const std::vector<Quantity>& quantities, std::size_t rows) {
  auto points = static_cast<double>(rows);
  std::vector<std::string> factors;
  if (rows > 1) factors.push_back(fmt::format("{} starts", rows));
  for (const auto& [name, values] : quantities) {
    points *= static_cast<double>(values.size());
    if (values.size() > 1) factors.push_back(fmt::format("{} of {}", values.size(), name));
  }
  if (points > most_points) {
    throw InputError(fmt::format("the grid has {:.3g} points ({}), and the limit is {:g}. Lower the counts.",
                                 points, joined(factors, " x "), most_points));
  }
  for (const auto& [name, values] : quantities) {
    if (values.size() <= longest_axis) continue;
    throw InputError(
        fmt::format("{} has {} values, and the limit for one quantity is {}. Lower the count, or "
                    "split the range between jobs.",
                    name, values.size(), longest_axis));
  }
}

void check_values(const QuantitySpec& spec, const Values& values) {
  if (values.size() == 0) throw InputError(spec.name + " has no values");
  if (values.is_automatic() && !spec.may_be_automatic) {
    throw InputError(
        fmt::format("{0} cannot be auto; give {0} as a number, a list or FROM:TO:COUNT", spec.name));
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i]))
      throw InputError(fmt::format("{}: {} is not a finite number", spec.name, values[i]));
  }
}

}  // namespace

Grid::Grid(const Job& job, const std::vector<std::vector<QuantitySpec>>& forms) {
  const Forms accepted = forms.empty() ? Forms(1) : forms;
  StartsTable table = starts_of(job, quantity_names(accepted));
  const FormChoice choice = choose_form(accepted, job.quantities, table);
  form_ = choice.form;
  specs_ = accepted[form_];

  std::vector<std::size_t> used;
  used.reserve(choice.columns.size());
  for (const auto& [name, column] : choice.columns) used.push_back(column);
  check_columns(table, used);
  const std::size_t rows = used.empty() ? 1 : table.columns[used[0]].values.size();
  check_grid_size(job.quantities, rows);
  notes_ = table.notes;
  notes_.insert(notes_.end(), choice.notes.begin(), choice.notes.end());

  std::vector<std::size_t> spec_of_quantity(job.quantities.size());
  for (const QuantitySpec& spec : specs_) {
    if (const auto column = choice.columns.find(spec.name); column != choice.columns.end()) {
      sources_.push_back({std::move(table.columns[column->second].values), 1, true, true});
    } else if (const auto index = choice.quantities.find(spec.name); index != choice.quantities.end()) {
      check_values(spec, job.quantities[index->second].values);
      spec_of_quantity[index->second] = sources_.size();
      sources_.push_back({job.quantities[index->second].values, 1, true, false});
    } else {
      sources_.push_back({spec.fallback.value_or(std::nan(""))});
    }
  }

  for (std::size_t i = spec_of_quantity.size(); i-- > 0;) {
    Source& source = sources_[spec_of_quantity[i]];
    source.stride = size_;
    size_ *= source.values.size();
    if (source.values.size() > 1) swept_.insert(swept_.begin(), spec_of_quantity[i]);
  }
  for (Source& source : sources_) {
    if (source.in_table) source.stride = size_;
  }
  size_ *= rows;
}

std::size_t Grid::form() const { return form_; }

const std::vector<QuantitySpec>& Grid::specs() const { return specs_; }

std::size_t Grid::size() const { return size_; }

std::vector<double> Grid::values(std::size_t point) const {
  std::vector<double> all;
  all.reserve(sources_.size());
  for (const Source& source : sources_) {
    const std::size_t count = source.values.size();
    all.push_back(source.values[count == 1 ? 0 : point / source.stride % count]);
  }
  return all;
}

bool Grid::given(std::size_t quantity) const { return sources_.at(quantity).given; }

bool Grid::varies(std::size_t quantity) const {
  const Source& source = sources_.at(quantity);
  if (!source.in_table) return source.values.size() > 1;
  for (std::size_t row = 1; row < source.values.size(); ++row) {
    if (source.values[row] != source.values[0]) return true;
  }
  return false;
}

bool Grid::automatic(std::size_t quantity) const { return sources_.at(quantity).values.is_automatic(); }

void Grid::resolve(std::size_t quantity, double from, double to) {
  std::vector<double> values = coordinate(quantity).values;
  for (double& value : values) value = from + value * (to - from);
  sources_[quantity].values = std::move(values);
}

Coordinate Grid::coordinate(std::size_t quantity) const {
  const QuantitySpec& spec = specs_.at(quantity);
  const Values& values = sources_[quantity].values;
  Coordinate result{spec.column(), std::vector<double>(values.size())};
  if (values.is_automatic()) {
    result.column = {spec.name + "_fraction", "1", "place of " + spec.name + " in its allowed interval"};
  }
  for (std::size_t i = 0; i < values.size(); ++i) result.values[i] = values[i];
  return result;
}

GridLayout Grid::layout() const {
  GridLayout layout;
  Axis starts{starts_axis, 0, {}};
  layout.axes.resize(swept_.size());
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    if (!sources_[i].given && std::isnan(sources_[i].values[0])) continue;
    Coordinate input = coordinate(i);
    layout.order.push_back(input.column.name);
    if (sources_[i].in_table) {
      starts.size = input.values.size();
      starts.coordinates.push_back(std::move(input));
    } else if (const auto place = std::find(swept_.begin(), swept_.end(), i); place != swept_.end()) {
      Axis& axis = layout.axes[place - swept_.begin()];
      axis = {input.column.name, input.values.size(), {}};
      axis.coordinates.push_back(std::move(input));
    } else {
      layout.fixed.push_back(std::move(input));
    }
  }
  if (starts.size > 0) layout.axes.insert(layout.axes.begin(), std::move(starts));
  return layout;
}

const std::vector<std::string>& Grid::notes() const { return notes_; }

std::string Grid::with_comma_hint(const std::string& complaint, std::size_t quantity) const {
  const Values& values = sources_.at(quantity).values;
  const auto meant = values.with_decimal_comma();
  if (!meant) return complaint;
  return fmt::format("{4}. {0} is read as the list {1}, {2}; if that was a decimal comma, write {0}={3}.",
                     specs_[quantity].name, values[0], values[1], *meant, complaint);
}

}  // namespace kamscan
