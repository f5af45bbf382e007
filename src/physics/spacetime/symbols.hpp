#pragma once

#include "equations/codegen/dynamics.hpp"

namespace kamscan {

/// The symbols in which metrics and geodesics are written. x and v are spheroidal coordinates, such as r - 1
/// and cos(theta) in Kerr.
struct Symbols {
  Expr u = Expr::variable("@u");  ///< 1/x
  Expr v = Expr::variable("@v");
  Expr s = 1 - v * v;
  /// See Metric::IntegratedFunction.
  Expr integrated_function = Expr::variable("@carried");

  Expr energy = Expr::variable("@E");
  Expr momentum = Expr::variable("@Lz");
  Expr mass2 = Expr::variable("@mu2");

  // The rest of a geodesic's state; see geodesic_equations.cpp.
  Expr du = Expr::variable("@du");
  Expr dv = Expr::variable("@dv");
  Expr c = Expr::variable("@C");  ///< s p_v^2/2 + Lz^2/(2 s)
  /// Coordinate time, where it is a variable.
  Expr t = Expr::variable("@t");
};

}  // namespace kamscan
