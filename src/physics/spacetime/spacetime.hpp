#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "physics/model/model.hpp"
#include "physics/spacetime/symbols.hpp"

namespace kamscan {

/// A stationary, axisymmetric metric, stated through the Hamiltonian in the time d lambda = d tau / g:
///
///     g (H + mu^2/2) = alpha p_u^2/2 + s p_v^2/2 + Lz^2/(2 s) + W,        W = alpha_w/alpha + plain_w
///
/// For a charged particle W has the terms of the field too, as in 2 H = g^mn (p_m - q A_m) (p_n - q A_n).
/// W should be written so that it is regular on the axis, and alpha_w so that it is regular at the horizon.
struct Metric {
  Expr alpha;
  Expr alpha_w;
  Expr plain_w;
  Expr g;
  /// For a metric with a term in du dv: p_u above stands for p_u + cross_term s p_v. It must vanish on the
  /// equator.
  Expr cross_term;
  /// A factor of g_uu and g_vv alone, if there is one that can underflow or that holds the integrated
  /// function. The effective potential does not depend on it, and is evaluated with 1 in its place.
  Expr conformal_factor = 1;

  /// A function that is known only by its gradient, and so is integrated along each orbit.
  struct IntegratedFunction {
    Expr by_u;
    Expr by_v;
    std::function<double(Parameters parameters, double u)> on_equator;
  };
  std::optional<IntegratedFunction> integrated_function;
};

/// An electromagnetic four-potential A_m dx^m = t dt + phi dphi, as functions of the parameters, u and v.
struct FourPotential {
  Expr t;
  Expr phi;
};

/// What moves in the metric.
struct Particle {
  /// The value of Symbols::mass2.
  Expr mass2 = 1;
  /// q/m: 0, or the last of the spacetime's parameters. With a charge, E and Lz are canonical momenta.
  Expr charge = 0;

  [[nodiscard]] bool is_light() const { return mass2.is_zero(); }
  [[nodiscard]] bool is_charged() const { return !charge.is_zero(); }
};

/// The surface of section, and the coordinates in which its points are given.
struct Section {
  /// On the equator rho^2 = x^2 - kappa^2. Without it, starts cannot be given in rho.
  std::optional<Expr> kappa2;
  /// r = x + r_shift. Without it, starts cannot be given in r.
  std::optional<double> r_shift;
  /// Whether r and cos theta go by the names x and y of prolate spheroidal coordinates.
  bool named_x_y = false;

  /// The section is v = level_v + level_z u: a cone, or the plane z = level_z. At most one of them is not 0.
  Expr level_v;
  Expr level_z;
  /// Whether, for some parameters, orbits can touch the section without crossing it. They cannot touch a
  /// plane of mirror symmetry.
  bool may_be_grazed = false;

  [[nodiscard]] bool is_equator() const { return level_v.is_zero() && level_z.is_zero(); }
};

/// The parameters that the metric allows, and the places where its orbits end.
struct Domain {
  std::function<std::optional<DomainError>(Parameters values)> check;
  /// An orbit has plunged within the inner margin of this x.
  Expr inner_x;
  /// False if x = 0 is a regular place, as between two holes, and only `exits` end a plunge.
  bool ends_at_inner_x = true;
  /// An orbit has escaped at this u, if not at the escape radius before.
  Expr outer_u;
  /// Positive away from singularities other than zeros of g.
  Expr singular_margin = 1;
  /// Where those meet the equator. Wells are searched more closely there.
  Exprs singular_x;
  /// As functions of the parameters, the limits, u and v.
  std::vector<Exit> exits;
};

/// Other ways to compute the same equations. They change the speed and the rounding, and nothing else.
struct Hints {
  /// alpha_w in a slower form, if its derivative by Lz, which is in the rate of phi, would otherwise lose its
  /// digits near the axis.
  std::optional<Expr> alpha_w_near_axis;

  /// alpha_w and g for the spacetime's particle, in a form that is quicker as long as E and Lz are constants:
  /// as functions of u and of `shared_subexpression`, which holds all their dependence on v.
  struct Expanded {
    Expr alpha_w;
    Expr g;
    Expr shared_subexpression;
  };
  std::optional<Expanded> expanded;

  /// Parts of the formulas whose derivatives are at hand, and need not be taken again.
  struct KnownSlopes {
    Expr function;
    Expr by_u;
    Expr by_v;
  };
  std::vector<KnownSlopes> known_slopes;
};

/// A start form that only one spacetime has.
struct ExtraForm {
  /// Its quantities leave out the model's parameters.
  StartForm form;
  std::function<std::optional<DomainError>(Parameters values)> domain_error;
  struct Meaning {
    Status status = Status::running;
    double energy = kernel::not_measured;
    double momentum = kernel::not_measured;
    double r = kernel::not_measured;
    std::vector<double> derived;
    bool bound = false;
  };
  std::function<Meaning(Parameters values)> interpret;
};

/// All that a model of geodesics has to state.
struct Spacetime {
  std::string name;
  std::string summary;
  /// See ModelInfo::example.
  std::string example;
  bool built_in = true;
  /// Each is the variable of its name in the formulas.
  std::vector<QuantitySpec> parameters;

  Metric metric;
  std::optional<FourPotential> field;
  /// Whether the metric and the field are symmetric about the equator, for all parameters in use.
  bool has_mirror_symmetry = true;
  Particle particle;
  Section section;
  Domain domain;
  Hints hints;

  struct Derived {
    Column column;
    /// Of the parameters, E, Lz and `vertical2`.
    Expr value;
  };
  std::vector<Derived> derived;
  /// p_v^2 at the start.
  static Expr vertical2() { return Expr::variable("@p_v2"); }
  std::optional<ExtraForm> extra_form;

  [[nodiscard]] Exprs parameter_symbols() const {
    Exprs symbols;
    for (const QuantitySpec& parameter : parameters) symbols.push_back(Expr::variable(parameter.name));
    return symbols;
  }

  /// A formula of the metric, with the particle's mass put in.
  [[nodiscard]] Expr for_particle(const Expr& formula) const {
    return substitute(Exprs{formula}, {{Symbols().mass2, particle.mass2}})[0];
  }

  /// A formula of the metric, without the terms of the field.
  [[nodiscard]] Expr without_charge(const Expr& formula) const {
    return particle.is_charged() ? substitute(Exprs{formula}, {{particle.charge, 0}})[0] : formula;
  }

  /// Adds the quantity `charge`. Call it when the other parameters are set.
  void give_charge() {
    parameters.push_back({"charge", "1", "charge of the particle, per unit mass", 1.0});
    particle.charge = Expr::variable("charge");
  }

  /// Sets what every metric in Weyl's spheroidal coordinates has in common.
  void use_weyl_coordinates(const Expr& kappa2) {
    const Expr u2 = square(Symbols().u);
    section.kappa2 = kappa2;
    metric.alpha = u2 * (1 - kappa2 * u2);
    domain.inner_x = sqrt(larger(kappa2, 0));
  }
};

/// The same metric, with light in place of its particle.
Spacetime for_light(Spacetime spacetime);

}  // namespace kamscan
