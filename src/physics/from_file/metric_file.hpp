#pragma once

#include <optional>
#include <vector>

#include "equations/formula/formula_file.hpp"
#include "physics/spacetime/spacetime.hpp"

namespace kamscan::user_models {

/// What a file of the kind "metric" says, as functions of Symbols's u and v.
struct MetricFile {
  explicit MetricFile(const formula::FormulaFile& file);

  /// Given for coordinates (rho, z), and 0 if the file has none.
  std::optional<Expr> kappa2;
  /// The coordinates (x, y) are taken as (r, cos theta).
  bool named_x_y = false;
  Expr inner_radius;
  /// False if the file leaves all plunges to its table [plunge].
  bool has_inner_radius = true;
  Expr tt;
  Expr tphi;
  Expr phiphi;
  /// rr and thetatheta, or rhorho and zz; for (x, y), xx and (1 - y^2) yy.
  Expr radial;
  Expr vertical;
  std::optional<FourPotential> field;
  /// See Section.
  Expr level_v;
  Expr level_z;
  /// Positive if the level is a value that the vertical coordinate takes off the axis.
  Expr level_range = 1;
  std::vector<Exit> exits;
  std::vector<Spacetime::Derived> derived;
};

}  // namespace kamscan::user_models
