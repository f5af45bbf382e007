#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "equations/symbolic/expr.hpp"

namespace kamscan {

using symbolic::Expr;
using symbolic::Exprs;

/// Which equations of a model are wanted. Each variant is a kernel of its own.
struct Variant {
  int vectors = 0;
  bool frequencies = false;  ///< With the clocks t and phi.
  bool inspiral = false;     ///< With constant fluxes.
  bool quadrupole = false;   ///< With the reaction force of quadrupole radiation.
  bool single = false;       ///< In single precision.

  [[nodiscard]] int key() const {
    return vectors + (frequencies ? 4 : 0) + (inspiral ? 8 : 0) + (quadrupole ? 16 : 0) + (single ? 32 : 0);
  }
  bool operator==(const Variant&) const = default;
};

/// Where orbits are given up.
struct Limits {
  double inner_margin = 1e-3;
  double escape_radius = 1e5;
  /// Whether each is still to be scaled to the orbit; see limits_for.
  bool automatic_margin = false;
  bool automatic_radius = false;

  static Expr inner_margin_symbol() { return Expr::variable("@inner_margin"); }
  static Expr escape_radius_symbol() { return Expr::variable("@escape_radius"); }
};

/// Autonomous equations of motion with a section, as formulas. Deviation vectors are derived from them.
struct Dynamics {
  /// Constant along an orbit. The symbols of Limits may be used as well.
  Exprs parameters;

  // Variables of second order.
  Exprs positions;
  Exprs velocities;
  Exprs accelerations;

  // Variables of first order. A step's error is measured against their scales.
  Exprs first_order;
  Exprs first_order_rates;
  Exprs first_order_scales;

  /// Subexpressions through which much depends on the variables: a hint for shorter variational equations.
  Exprs shared_subexpressions;

  /// The rates jump where one of these changes its sign, through an abs or a sign of which it is a factor.
  /// Each comes after those that it contains.
  Exprs kinks;
  /// The rates may be infinite where one of these vanishes.
  Exprs poles;
  /// Falls from about 1 to 0 at a horizon that the plunge margin may have left out.
  std::optional<Expr> horizon;
  /// Whether an orbit must have kept its integrals to count as escaped.
  bool checks_escape = false;

  /// The rate of tau, or those of tau, t and phi.
  Exprs clock_rates;
  /// What phi gains at each crossing besides its clock.
  Expr turn;

  /// The section is height = 0, crossed upwards.
  Expr height;
  /// Roughly its second derivative, if it is a variable of first order. It helps to aim steps at the section.
  Expr bend;
  /// Falls through 0 at a periapsis.
  Expr inward;

  /// Each is positive until the orbit ends with that status.
  Expr plunge_margin = 1;
  Expr escape_margin = 1;
  Expr singular_margin = 1;
  Expr spacelike_margin = 1;

  // Evaluated on the section.
  Exprs point;
  /// The components of a deviation vector's norm; `point` if empty.
  Exprs measured;
  /// Coordinates with the orientation of `point` in which invariant curves are roughly round.
  std::array<Expr, 2> winding;
  /// A variable of first order which, if it is the same at every crossing, leaves the first position an
  /// oscillator of its own, like Carter's constant. A NaN may be added, for parameters with which it does
  /// not.
  std::optional<Expr> separation;
  /// The violation of the exact integrals, of either sign.
  Expr drift;

  /// Further outputs, by name.
  struct Extra {
    std::string name;
    Expr value;
  };
  std::vector<Extra> extras;

  /// Variables that a transformation of the equations has added, each with its first value as a formula of
  /// the parameters. The model gives those of the others.
  std::vector<std::pair<Expr, Expr>> start_values;

  /// Positions, velocities, and those of first order.
  [[nodiscard]] Exprs variables() const;
  /// The rate of each.
  [[nodiscard]] Exprs flow() const;
  [[nodiscard]] Exprs extra_values() const;
  /// Among the variables, and among the extras.
  [[nodiscard]] std::size_t index_of(const Expr& variable) const;
  [[nodiscard]] std::size_t extra_index(std::string_view name) const;

  void add_first_order(const Expr& variable, const Expr& rate, const Expr& scale);
  /// For a variable of first order.
  Expr& rate_of(const Expr& variable);
};

}  // namespace kamscan
