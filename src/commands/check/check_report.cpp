#include "commands/check/check_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace kamscan::check {
namespace {

using Checked = const Findings&;

std::string signature_line(const LineElement& element, Checked found) {
  std::string signs = signature_text(found.signature);
  if (found.signature == (lorentzian ^ 0b1111U))
    return signs + ", which is WRONG: change the sign of every component";
  if (found.signature != lorentzian)
    return signs + " along t, the radius, the polar direction and phi, which is WRONG: it must be (-+++)";
  if (found.places_with_signature == found.places) return signs;
  return fmt::format("{} at {} of {} places, and another between {} = {:.3g} and {:.3g}", signs,
                     found.places_with_signature, found.places, element.position, found.other_signature.low,
                     found.other_signature.high);
}

std::string symmetry_line(Checked found) {
  if (!found.metric_is_mirrored) return "not symmetric about the equator";
  return found.field_is_mirrored ? "symmetric about the equator"
                                 : "the metric is symmetric about the equator, but the field is not";
}

std::string horizon_line(const LineElement& element, Checked found) {
  if (found.edge == Edge::none) return "none on the equator";
  const std::string_view kind = found.edge == Edge::horizon       ? "at"
                                : found.edge == Edge::singularity ? "none; the curvature diverges at"
                                                                  : "none outside the change of signs at";
  std::string line =
      fmt::format("{} {} = {:.10g} on the equator", kind, element.position, found.edge_position);
  const bool is_file = !element.domain_error;
  if (is_file && std::abs(found.edge_position - found.inner_position) > 1e-6 * found.edge_position) {
    line += fmt::format("; inner_radius lies {} it, at {} = {:.10g}",
                        found.inner_position < found.edge_position ? "INSIDE" : "outside", element.position,
                        found.inner_position);
  }
  return line;
}

std::string far_line(const FarField& far) {
  if (!far.fault.empty()) return "not flat: " + far.fault;
  if (std::isnan(far.mass)) return "flat, but g_tt does not fall off like that of a mass";
  if (far.mass == 0) return "flat, without mass";
  return fmt::format("flat, with the mass M = {}{} and {}", far.mass,
                     far.mass < 0 ? ", which is NEGATIVE," : "",
                     std::isnan(far.spin) ? "no definite spin" : fmt::format("the spin J/M = {}", far.spin));
}

std::string ricci_line(const LineElement& element, Checked found) {
  const std::string size = fmt::format("up to {:.1e} of the Riemann tensor, at {} = {:.3g}", found.ricci.size,
                                       element.position, found.ricci.position);
  const std::string lambda = fmt::format("the cosmological constant {}", found.cosmological_constant);
  switch (found.source) {
    case Source::vacuum:
      return fmt::format("0 within rounding ({:.0e} of the Riemann tensor): a vacuum", found.ricci.size);
    case Source::lambda:
      return "that of a vacuum with " + lambda;
    case Source::field:
      return "that of the field, by Einstein's equations" +
             (found.cosmological_constant == 0 ? "" : " with " + lambda);
    case Source::traceless:
      return size + (element.has_field
                         ? ": NOT a vacuum, nor is the field its source"
                         : ": NOT a vacuum. It has no trace, as that of an electromagnetic field has none");
    case Source::matter:
      break;
  }
  return size + ": NOT a vacuum";
}

std::string maxwell_line(const LineElement& element, const Residual& maxwell) {
  if (!maxwell.exceeds_rounding)
    return fmt::format("the equations hold without currents ({:.0e} of the field's gradient)", maxwell.size);
  return fmt::format("the field NEEDS CURRENTS, of up to {:.1e} of its gradient, at {} = {:.3g}",
                     maxwell.size, element.position, maxwell.position);
}

}  // namespace

std::vector<Field<Findings>> check_fields(const LineElement& element) {
  using enum ColumnType;
  std::vector<std::string> signatures;
  for (Signature signature = 0; signature < 16; ++signature) signatures.push_back(signature_text(signature));
  std::vector<Field<Findings>> fields{
      {{"signature", "", "signs along t, the radius, the polar direction and phi", label, signatures},
       [](Checked found) { return found.signature; }},
      {{"symmetric", "", "whether metric and field are symmetric about the equator", label, {"no", "yes"}},
       [](Checked found) { return found.metric_is_mirrored && found.field_is_mirrored ? 1 : 0; }},
      {{"edge",
        "",
        "what ends the equator on the way in",
        label,
        {"none", "horizon", "singularity", "signature"}},
       [](Checked found) { return static_cast<double>(found.edge); }},
      {{"edge_" + element.position, "", "where it does"}, [](Checked found) { return found.edge_position; }},
      {{"flat", "", "whether the metric tends to flat space far away", label, {"no", "yes"}},
       [](Checked found) { return found.far.fault.empty() ? 1 : 0; }},
      {{"mass", "", "M, from the far field"}, [](Checked found) { return found.far.mass; }},
      {{"spin", "", "J/M, from the far field"}, [](Checked found) { return found.far.spin; }},
      {{"source",
        "",
        "what the Ricci tensor is that of",
        label,
        {"vacuum", "lambda", "field", "traceless", "matter"}},
       [](Checked found) { return static_cast<double>(found.source); }},
      {{"ricci", "1", "largest size of the Ricci tensor, over that of the Riemann tensor"},
       [](Checked found) { return found.ricci.size; }},
      {{"cosmological_constant", "", "a quarter of the Ricci scalar, unless there is other matter"},
       [](Checked found) { return found.cosmological_constant; }}};
  if (element.has_field) {
    fields.push_back({{"maxwell", "1", "largest size of the field's divergence, over that of its gradient"},
                      [](Checked found) { return found.maxwell.size; }});
  }
  for (Field<Findings>& field : fields) {
    while (std::ranges::count(element.parameters, field.column.name, &QuantitySpec::name) > 0)
      field.column.name += '_';
  }
  return fields;
}

std::string check_report(const LineElement& element, const Findings& findings) {
  std::string text;
  const auto add = [&](std::string_view topic, const std::string& line) {
    text += fmt::format("\n  {:<11}{}", topic, line);
  };
  add("signature", signature_line(element, findings));
  add("symmetry", symmetry_line(findings));
  add("horizon", horizon_line(element, findings));
  add("far field", far_line(findings.far));
  add("Ricci", ricci_line(element, findings));
  if (element.has_field) add("Maxwell", maxwell_line(element, findings.maxwell));
  return text;
}

}  // namespace kamscan::check
