#include "physics/from_file/metric_check.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace kamscan::user_models {
namespace {

enum CheckedComponent : std::size_t {
  at_tt,
  at_tphi,
  at_phiphi,
  at_radial,
  at_vertical,
  at_field_t,
  at_field_phi,
  component_count
};

/// In units of the inner radius, and of 1 if that is larger. Nothing special should happen at them.
constexpr std::array probe_distances{0.13, 0.71, 2.3, 5.9, 13.7, 41.3, 170.9, 1013.1};

using Components = std::vector<std::vector<double>>;

double determinant_at(const Components& g, std::size_t probe) {
  return g[at_tphi][probe] * g[at_tphi][probe] - g[at_tt][probe] * g[at_phiphi][probe];
}

bool is_outside_horizon(const Components& g, std::size_t probe) {
  const double determinant = determinant_at(g, probe);
  return std::isfinite(determinant + g[at_radial][probe] + g[at_vertical][probe]) && determinant > 0 &&
         g[at_radial][probe] > 0 && g[at_vertical][probe] > 0;
}

}  // namespace

MetricCheck::MetricCheck(const formula::FormulaFile& file, const MetricFile& metric, const Expr& inner_x) {
  const Symbols p;
  Exprs inputs;
  for (const formula::Parameter& parameter : file.parameters()) {
    names_.push_back(parameter.name);
    inputs.push_back(parameter.variable);
  }
  inner_ = {inputs, Exprs{metric.inner_radius, inner_x, metric.level_range}};

  const Expr x = Expr::variable("@probe");
  inputs.push_back(x);
  const Expr height = 0.3 + 0.5 / (1 + x / 7);
  const FourPotential field = metric.field.value_or(FourPotential{});
  Exprs outputs;
  for (const double side : {1, -1}) {
    const Exprs here = substitute(
        Exprs{metric.tt, metric.tphi, metric.phiphi, metric.radial, metric.vertical, field.t, field.phi},
        {{p.u, 1 / x}, {p.v, side * height}});
    outputs.insert(outputs.end(), here.begin(), here.end());
  }
  components_ = {inputs, outputs};
}

Components MetricCheck::probed(Parameters own) const {
  const double inner_x = inner_(own)[1];
  std::vector<double> probes;
  const auto add_probes = [&](double unit) {
    for (const double distance : probe_distances) probes.push_back(inner_x + distance * unit);
  };
  add_probes(std::max(inner_x, 1.0));
  if (0 < inner_x && inner_x < 0.1) add_probes(inner_x);
  // Without a horizon the scale is not known, and these may be the only probes far enough out.
  if (inner_x == 0) probes.insert(probes.end(), {1.3e5, 1.7e7});
  return components_.sweep(own, probes);
}

bool MetricCheck::lacks_mirror_symmetry(Parameters values) const {
  const Components g = probed(values.first(names_.size()));
  for (std::size_t i = 0; i < g[0].size(); ++i) {
    for (std::size_t k = 0; k < component_count && is_outside_horizon(g, i); ++k) {
      // The ergosurface and a slow rotation make these two small beside their rounding.
      const double size = std::abs(g[k][i]) + (k == at_tt     ? 1
                                               : k == at_tphi ? std::sqrt(determinant_at(g, i))
                                                              : 0);
      if (std::abs(g[k][i] - g[component_count + k][i]) > 1e-10 * size) return true;
    }
  }
  return false;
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

  if (!(inner[2] > 0) || !std::isfinite(inner[2])) {
    return fault(
        "the section's level is outside the range of its coordinate; theta lies between 0 and pi, and y "
        "between -1 and 1",
        false);
  }

  const Components g = probed(own);
  bool finite = false;
  bool lorentzian = false;
  bool negated = false;
  bool has_field = false;
  for (std::size_t i = 0; i < g[0].size(); ++i) {
    const double determinant = determinant_at(g, i);
    if (!std::isfinite(determinant + g[at_radial][i] + g[at_vertical][i])) continue;
    finite = true;
    negated = negated || (determinant > 0 && g[at_radial][i] < 0 && g[at_vertical][i] < 0);
    if (!is_outside_horizon(g, i)) continue;
    lorentzian = lorentzian || g[at_phiphi][i] > 0;
    has_field = has_field || std::isfinite(g[at_field_t][i] + g[at_field_phi][i]);
    for (std::size_t k = 0; k < component_count; ++k) {
      if (std::isnan(g[k][i]) || !std::isnan(g[component_count + k][i])) continue;
      return fault(
          fmt::format(
              "the {} has no value below the equator; a negative base needs a whole exponent, or abs()",
              k < at_field_t ? "metric" : "field"),
          true);
    }
  }
  if (lorentzian && !has_field) return fault("the field has no finite value outside inner_radius", false);
  if (lorentzian) return {};
  if (!finite) return fault("the metric has no finite value outside inner_radius", false);
  return fault(negated ? "the metric has the signature (+---); change the sign of every component"
                       : "the metric does not have the signature (-+++) outside inner_radius; far out, tt is "
                         "negative and the other diagonal components are positive",
               true);
}

}  // namespace kamscan::user_models
