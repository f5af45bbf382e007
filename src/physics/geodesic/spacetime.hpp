#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "physics/model/model.hpp"

namespace kamscan {

/// The symbols in which a spacetime is written: u = 1/x and v of the spheroidal coordinates, and the
/// particle.
struct Particle {
  Expr u = Expr::variable("@u");
  Expr v = Expr::variable("@v");
  Expr s = 1 - v * v;
  Expr energy = Expr::variable("@E");
  Expr momentum = Expr::variable("@Lz");
  Expr mass2 = Expr::variable("@mu2");
  /// A metric function that is known only by its gradient; see Spacetime::IntegratedFunction.
  Expr integrated_function = Expr::variable("@carried");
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

/// A stationary, axisymmetric metric, stated through the Hamiltonian in the time d lambda = d tau / g:
///
///     g (H + mu^2/2) = alpha p_u^2/2 + s p_v^2/2 + Lz^2/(2 s) + W,        W = alpha_w/alpha + plain_w
///
/// W should be written so that it is regular on the axis, and alpha_w so that it is regular at the horizon.
struct Spacetime {
  std::string name;
  std::string summary;
  /// See ModelInfo::example.
  std::string example;
  /// Each is the variable of its name in the formulas.
  std::vector<QuantitySpec> parameters;
  /// Checks the parameters' values.
  std::function<std::optional<DomainError>(Parameters values)> domain_error;
  bool built_in = true;

  Expr alpha;
  Expr alpha_w;
  Expr plain_w;
  Expr g;
  /// A factor of g_uu and g_vv alone, if there is one that can underflow or that holds the integrated
  /// function. The effective potential does not depend on it, and is evaluated with 1 in its place.
  Expr conformal_factor = 1;

  /// For a metric with a term in du dv: p_u above stands for p_u + shear s p_v. It must vanish on the
  /// equator.
  Expr cross_term;

  /// alpha_w in a slower form, if its derivative by Lz, which is in the rate of phi, would otherwise lose its
  /// digits near the axis.
  std::optional<Expr> alpha_w_near_axis;

  /// alpha_w and g once more for mu^2 = 1, in a form that is quicker as long as E and Lz are constants: as
  /// functions of u and of `shared_subexpression`, which holds all their dependence on v.
  struct Expanded {
    Expr alpha_w;
    Expr g;
    Expr shared_subexpression;
  };
  std::optional<Expanded> expanded;

  /// On the equator rho^2 = x^2 - kappa^2. Without it, starts cannot be given in rho.
  std::optional<Expr> kappa2;
  /// r = x + r_shift. Without it, starts cannot be given in r.
  std::optional<double> r_shift;
  /// Whether r and cos theta go by the names x and y of prolate spheroidal coordinates.
  bool named_x_y = false;
  /// An orbit has plunged within the inner margin of this x.
  Expr inner_x;
  /// An orbit has escaped at this u, if not at the escape radius before.
  Expr outer_u;
  /// Positive away from singularities other than zeros of g.
  Expr singular_margin = 1;
  /// Where those meet the equator. Wells are searched more closely there.
  Exprs singular_x;

  struct Derived {
    Column column;
    /// Of the parameters, the particle's E and Lz, and `vertical2`.
    Expr value;
  };
  std::vector<Derived> derived;
  /// p_v^2 at the start.
  static Expr vertical2() { return Expr::variable("@p_v2"); }

  struct IntegratedFunction {
    Expr by_u;
    Expr by_v;
    std::function<double(Parameters parameters, double u)> on_equator;
  };
  std::optional<IntegratedFunction> integrated_function;

  /// Parts of the formulas whose derivatives are at hand, and need not be taken again.
  struct KnownSlopes {
    Expr function;
    Expr by_u;
    Expr by_v;
  };
  std::vector<KnownSlopes> known_slopes;

  std::optional<ExtraForm> extra_form;

  [[nodiscard]] Exprs parameter_symbols() const {
    Exprs symbols;
    for (const QuantitySpec& parameter : parameters) symbols.push_back(Expr::variable(parameter.name));
    return symbols;
  }

  /// Sets what every metric in Weyl's spheroidal coordinates has in common.
  void use_weyl_coordinates(const Expr& kappa_squared) {
    const Expr u2 = square(Particle().u);
    kappa2 = kappa_squared;
    alpha = u2 * (1 - kappa_squared * u2);
    inner_x = sqrt(larger(kappa_squared, 0));
  }
};

}  // namespace kamscan
