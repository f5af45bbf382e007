#pragma once

#include <optional>
#include <string>
#include <vector>

#include "equations/formula/formula_file.hpp"
#include "physics/model/model.hpp"

namespace kamscan::user_models {

/// What a file of the kind "hamiltonian" says.
struct HamiltonianFile {
  explicit HamiltonianFile(const formula::FormulaFile& file);

  struct Section {
    /// Among the variables.
    std::size_t fixed = 0;
    Expr level;
    /// 1 if the fixed variable grows at a crossing, -1 if it falls.
    double direction = 1;
    /// The two ends of the stretch in which wells are searched, if there are any.
    Exprs range;
  };

  /// H depends on the time, and repeats itself after a period.
  struct Drive {
    Expr time;
    Expr period;
    /// As Section::range.
    Exprs range;
  };

  /// The formula with this time in it, if there is a drive.
  [[nodiscard]] Expr at_time(const Expr& formula, const Expr& time) const {
    return drive ? substitute(Exprs{formula}, {{drive->time, time}})[0] : formula;
  }
  [[nodiscard]] std::size_t freedoms() const { return variables.size() / 2; }
  [[nodiscard]] std::size_t conjugate(std::size_t variable) const {
    return (variable + freedoms()) % variables.size();
  }
  /// The coordinate of the pair in which starts are given.
  [[nodiscard]] std::size_t position() const { return section ? 1 - section->fixed % 2 : 0; }

  Exprs parameters;
  /// The coordinates, then their momenta.
  std::vector<std::string> names;
  Exprs variables;
  std::vector<bool> is_angle;
  Expr hamiltonian;
  /// Hamilton's equations.
  Exprs rates;
  /// With two degrees of freedom and no drive.
  std::optional<Section> section;
  std::optional<Drive> drive;
  std::vector<Exit> exits;
};

}  // namespace kamscan::user_models
