#pragma once

#include <set>
#include <string>
#include <vector>

#include "equations/formula/formula_file.hpp"
#include "physics/averaging/series.hpp"

namespace kamscan::averaging {

/// One series for each action, then one for each angle.
using Field = std::vector<Series>;

/// What a formula file of the kind "action-angle" says.
struct Model {
  /// Throws InputError.
  explicit Model(formula::FormulaFile source);

  formula::FormulaFile file;
  std::vector<std::string> action_names;
  std::vector<std::string> angle_names;
  Exprs actions;
  Exprs angles;
  Expr eps = Expr::variable("#eps");  // not a name that a file can use
  Exprs frequencies;
  /// The right-hand sides as they were written, actions first.
  Exprs velocity;
  /// (f, g) and (h, 0).
  Field first_order;
  Field second_order;

  [[nodiscard]] std::size_t dimension() const { return actions.size() + angles.size(); }
};

/// The modes n ≠ 0 of a field.
std::set<Mode> modes_of(const Field& field);

}  // namespace kamscan::averaging
