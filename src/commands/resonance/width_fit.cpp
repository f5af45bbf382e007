#include "commands/resonance/width_fit.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/parse/suggest.hpp"
#include "kamscan/error.hpp"
#include "methods/resonance/linear.hpp"

namespace kamscan::resonance {

WidthFit::WidthFit(const Starts& starts, TableLayout main, const std::vector<Column>& derived,
                   const std::string& name)
    : starts_(starts), main_(std::move(main)) {
  const Grid& grid = starts.grid();
  std::vector<std::string> names;
  for (std::size_t i = 0; i < grid.specs().size(); ++i) {
    if (grid.varies(i)) names.push_back(grid.specs()[i].name);
  }
  const auto swept =
      std::ranges::count_if(grid.layout().axes, [](const Axis& axis) { return axis.size > 1; });
  if (swept != 1) {
    throw InputError(fmt::format(
        "--fit needs one swept quantity, or a table of starts, and this job sweeps {}; give {}", swept,
        swept == 0 ? "a list or a range, such as NAME=1e-4,2e-4,4e-4" : "one value for each of the others"));
  }
  for (const Column& column : derived) names.push_back(column.name);
  const std::optional<std::string> matched = match_name(name, names);
  if (!matched) {
    throw InputError(
        fmt::format("--fit {} is neither swept nor a derived quantity. {}", name, did_you_mean(name, names)));
  }
  name_ = *matched;
  const auto input = std::ranges::find(grid.specs(), name_, &QuantitySpec::name);
  if (input != grid.specs().end()) input_ = input - grid.specs().begin();
}

std::size_t WidthFit::column(const std::string& name) const {
  return std::ranges::find(main_.columns, name, &Column::name) - main_.columns.begin();
}

void WidthFit::add(const Rows& rows) {
  const std::vector<double>& widths = rows.at(column("width"));
  for (std::size_t row = 0; row < widths.size(); ++row, ++rows_seen_) {
    const double x = input_ ? starts_.values(rows_seen_)[*input_] : rows.at(column(name_))[row];
    const Vec point{std::log(std::abs(x)), std::log(widths[row])};
    if (!std::isfinite(point.x + point.y)) continue;
    points_[rows.at(column("line"))[row]].push_back(point);
  }
}

std::vector<Vec> WidthFit::fitted_points() const {
  std::vector<Vec> points;
  for (const auto& [line, some] : points_) points = some.size() > points.size() ? some : points;
  if (std::ranges::all_of(points, [&](Vec point) { return std::abs(point.x - points[0].x) < 1e-12; }))
    return {};
  return points;
}

Table WidthFit::table() const {
  const TableLayout layout{"fit",
                           TableShape::list,
                           {{"exponent", "1", fmt::format("of width = prefactor |{}|^exponent", name_)},
                            {"exponent_error", "1", "one standard deviation, from the scatter"},
                            {"prefactor", "", "of the power law"},
                            {"scatter", "1", "root mean square of ln(width/fit), for each degree of freedom"},
                            {"widths", "1", "how many were fitted", ColumnType::integer}}};
  const std::vector<Vec> points = fitted_points();
  constexpr double none = kernel::not_measured;
  if (points.empty()) return {layout, {{none}, {none}, {none}, {none}, {0}}};
  const StraightLine line = fit_line(points);
  return {layout,
          {{line.slope},
           {line.slope_error},
           {std::exp(line.intercept)},
           {line.scatter},
           {static_cast<double>(points.size())}}};
}

std::string WidthFit::text() const {
  const std::vector<Vec> points = fitted_points();
  if (points.empty())
    return fmt::format("No fit: it needs widths above 0 at two or more values of |{}| above 0.", name_);
  const StraightLine line = fit_line(points);
  const int digits = line.slope_error > 0
                         ? static_cast<int>(std::clamp(-std::floor(std::log10(line.slope_error)), 3.0, 8.0))
                         : 3;
  std::string text = fmt::format("fit: width = {:.5g} |{}|^p, with p = {:.{}f}", std::exp(line.intercept),
                                 name_, line.slope, digits);
  text += points.size() > 2 ? fmt::format(" +- {:.{}f}, from {} widths that scatter by {:.2g}%",
                                          line.slope_error, digits, points.size(), 100 * line.scatter)
                            : ", from only two widths, which give no uncertainty";
  if (points.size() < rows_seen_) {
    text += fmt::format(
        "\nThe fit leaves out {} with no width, with {} = 0, or measured along another kind of line.",
        rows_seen_ - points.size(), name_);
  }
  return text;
}

}  // namespace kamscan::resonance
