#include "physics/from_file/metric_check.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace kamscan::user_models {
namespace {

enum CheckedComponent : std::size_t { at_tt, at_tphi, at_phiphi, at_radial, at_vertical, component_count };

/// In units of the inner radius, and of 1 if that is larger. Nothing special should happen at them.
constexpr std::array probe_distances{0.13, 0.71, 2.3, 5.9, 13.7, 41.3, 170.9, 1013.1};

}  // namespace

MetricCheck::MetricCheck(const formula::FormulaFile& file, const MetricFile& metric, const Expr& inner_x) {
  const Symbols p;
  Exprs inputs;
  for (const formula::Parameter& parameter : file.parameters()) {
    names_.push_back(parameter.name);
    inputs.push_back(parameter.variable);
  }
  inner_ = {inputs, Exprs{metric.inner_radius, inner_x}};

  const Expr x = Expr::variable("@probe");
  inputs.push_back(x);
  const Expr height = 0.3 + 0.5 / (1 + x / 7);
  Exprs outputs;
  for (const double side : {1, -1}) {
    const Exprs here =
        substitute(Exprs{metric.tt, metric.tphi, metric.phiphi, metric.radial, metric.vertical},
                   {{p.u, 1 / x}, {p.v, side * height}});
    outputs.insert(outputs.end(), here.begin(), here.end());
  }
  components_ = {inputs, outputs};
}

std::optional<MetricCheck::Fault> MetricCheck::operator()(Parameters values) const {
  const Parameters own = values.first(names_.size());
  const auto fault = [&](const std::string& what, bool in_formulas) {
    std::string given;
    for (std::size_t i = 0; i < own.size(); ++i)
      given += fmt::format("{} {}={}", i == 0 ? "with" : "", names_[i], own[i]);
    return Fault{given + (given.empty() ? "" : " ") + what, in_formulas};
  };
  const std::vector<double> inner = inner_(own);
  if (!(inner[0] >= 0) || !std::isfinite(inner[0])) {
    return fault(fmt::format("inner_radius is {}; make it a number from 0 up for all parameters in use",
                             std::isnan(inner[0]) ? "not a number" : fmt::to_string(inner[0])),
                 false);
  }
  if (!std::isfinite(inner[1])) return fault("kappa2 has no finite value", false);

  std::vector<double> probes;
  const auto add_probes = [&](double unit) {
    for (const double distance : probe_distances) probes.push_back(inner[1] + distance * unit);
  };
  add_probes(std::max(inner[1], 1.0));
  if (0 < inner[1] && inner[1] < 0.1) add_probes(inner[1]);
  // Without a horizon the scale is not known, and these may be the only probes far enough out.
  if (inner[1] == 0) probes.insert(probes.end(), {1.3e5, 1.7e7});
  const std::vector<std::vector<double>> g = components_.sweep(own, probes);
  bool finite = false;
  bool lorentzian = false;
  bool negated = false;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const double determinant = g[at_tphi][i] * g[at_tphi][i] - g[at_tt][i] * g[at_phiphi][i];
    if (!std::isfinite(determinant + g[at_radial][i] + g[at_vertical][i])) continue;
    finite = true;
    negated = negated || (determinant > 0 && g[at_radial][i] < 0 && g[at_vertical][i] < 0);
    if (!(determinant > 0 && g[at_radial][i] > 0 && g[at_vertical][i] > 0)) continue;
    lorentzian = lorentzian || g[at_phiphi][i] > 0;
    for (std::size_t k = 0; k < component_count; ++k) {
      // The ergosurface and a slow rotation make these two small beside their rounding.
      const double size = std::abs(g[k][i]) + (k == at_tt ? 1 : k == at_tphi ? std::sqrt(determinant) : 0);
      if (std::abs(g[k][i] - g[component_count + k][i]) <= 1e-10 * size) continue;
      if (std::isnan(g[component_count + k][i]))
        return fault(
            "the metric has no value below the equator; a negative base needs a whole exponent, or abs()",
            true);
      return fault(
          "the metric is not symmetric about the equator; the section and its centres need that symmetry",
          true);
    }
  }
  if (lorentzian) return {};
  if (!finite) return fault("the metric has no finite value outside inner_radius", false);
  return fault(negated ? "the metric has the signature (+---); change the sign of every component"
                       : "the metric does not have the signature (-+++) outside inner_radius; far out, tt is "
                         "negative and the other diagonal components are positive",
               true);
}

}  // namespace kamscan::user_models
