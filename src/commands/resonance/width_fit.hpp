#pragma once

#include <string>
#include <vector>

#include "commands/common/starts.hpp"
#include "methods/resonance/plane.hpp"

namespace kamscan::resonance {

/// Fits width = prefactor |NAME|^exponent to the rows of the main table.
class WidthFit {
 public:
  /// Throws InputError unless `name` is an input or one of `derived`, and the job sweeps one thing.
  WidthFit(const Starts& starts, TableLayout main, const std::vector<Column>& derived,
           const std::string& name);

  /// Takes the rows in the order of the grid.
  void add(const Rows& rows);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// The table `fit`, and a sentence on it.
  [[nodiscard]] Table table() const;
  [[nodiscard]] std::string text() const;

 private:
  [[nodiscard]] std::size_t column(const std::string& name) const;
  /// Those of the commonest kind of line; none if they do not fix a slope.
  [[nodiscard]] std::vector<Vec> fitted_points() const;

  const Starts& starts_;
  TableLayout main_;
  std::string name_;
  std::optional<std::size_t> input_;
  std::size_t rows_seen_ = 0;
  /// The logarithms, for each kind of line. Widths along different kinds are not compared.
  std::map<double, std::vector<Vec>> points_;
};

}  // namespace kamscan::resonance
