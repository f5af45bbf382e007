#pragma once

#include "physics/spacetime/spacetime.hpp"

namespace kamscan {

/// A geodesic at a point of the section, as formulas. Its velocity has a part along the section, which the
/// point gives, and a part normal to it, whose v' is w. The mass shell gives w^2; on the equator w = p_v.
struct StartFormulas {
  explicit StartFormulas(const Spacetime& spacetime);

  /// A formula of the place, evaluated here.
  [[nodiscard]] Expr at_start(const Expr& formula) const { return substitute(Exprs{formula}, place_)[0]; }

  /// The changes of `formulas` when the point moves by (1, side)/sqrt(2), and w and w^2 by the given amounts.
  [[nodiscard]] Exprs changes(const Exprs& formulas, double side, const Expr& of_w = 0,
                              const Expr& of_w2 = 0) const;

  Expr position = Expr::variable("@position");
  Expr velocity = Expr::variable("@velocity");
  /// Apart, so that a forbidden start can have w = 0 and w^2 < 0.
  Expr w = Expr::variable("@w");
  Expr w2 = Expr::variable("@w2");

  Expr u;
  Expr v;
  /// Of the part along the section.
  Expr du;
  /// The value of w^2, which is negative where a start is forbidden.
  Expr vertical2;
  /// u, v, u', v', C and the integrated function.
  Exprs state;

 private:
  std::vector<std::pair<Expr, Expr>> place_;
  /// Of the integrated function, by the position.
  Expr function_slope_;
};

}  // namespace kamscan
