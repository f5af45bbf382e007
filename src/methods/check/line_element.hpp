#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "kamscan/job.hpp"
#include "physics/spacetime/spacetime.hpp"

namespace kamscan::check {

/// The components of the metric in the coordinates (t, phi, x, v), then those of the four-potential.
enum Component : std::size_t { g_tt, g_tphi, g_phiphi, g_xx, g_xv, g_vv, a_t, a_phi, component_count };

/// A metric with lower indices, on which no demand has been made yet.
struct LineElement {
  std::string name;
  std::vector<QuantitySpec> parameters;
  /// Of the parameters and of the u, v and integrated function of Symbols.
  std::array<Expr, component_count> components;
  bool has_field = false;
  std::optional<Metric::IntegratedFunction> integrated_function;
  /// See Domain.
  Expr inner_x;
  std::function<std::optional<DomainError>(Parameters values)> domain_error;

  /// The user's radial coordinate, which is sqrt(x^2 - kappa2) + shift on the equator.
  std::string position = "r";
  Expr kappa2;
  double shift = 0;

  /// The parameters, then u, v and the integrated function.
  [[nodiscard]] Exprs inputs() const;
  [[nodiscard]] Expr by_x(const Expr& function) const;
  [[nodiscard]] Expr by_v(const Expr& function) const;
};

/// Values for LineElement::inputs. The integrated function is taken as 0: it scales g_xx and g_vv alike,
/// which changes no ratio of curvatures, and it vanishes far away.
std::vector<double> inputs_at(Parameters parameters, double x, double v);

/// That of a formula file is taken as typed, whatever its signature. Throws InputError for other models than
/// metrics.
LineElement line_element_of(const Job& job);

}  // namespace kamscan::check
