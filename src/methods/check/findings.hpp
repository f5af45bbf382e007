#pragma once

#include <cstdint>

#include "methods/check/curvature.hpp"
#include "methods/check/far_field.hpp"

namespace kamscan::check {

/// The signs along the time, the radial, the polar and the azimuthal direction. A set bit is a minus, and
/// time has the highest.
using Signature = unsigned;
constexpr Signature lorentzian = 0b1000;
std::string signature_text(Signature signature);

/// What ends the equator on the way in. The last is any other change of the signs, as at closed timelike
/// curves.
enum class Edge : std::uint8_t { none, horizon, singularity, signature };
/// What the Ricci tensor says of the matter.
enum class Source : std::uint8_t { vacuum, lambda, field, traceless, matter };

/// The largest size of a tensor that should vanish, relative to one that need not.
struct Residual {
  double size = 0;
  /// The user's radial coordinate there, as on the equator.
  double position = kernel::not_measured;
  bool exceeds_rounding = false;
};

/// All that is found for one set of parameters. Positions are in the user's radial coordinate.
struct Findings {
  /// The places that were tried and have a value, and those of them with the signature. Without the first,
  /// nothing else is known.
  int places = 0;
  int places_with_signature = 0;
  Signature signature = lorentzian;
  /// Of the places with another signature.
  kernel::Extent other_signature;

  bool metric_is_mirrored = true;
  bool field_is_mirrored = true;
  Edge edge = Edge::none;
  double edge_position = kernel::not_measured;
  double inner_position = kernel::not_measured;
  FarField far;
  Source source = Source::vacuum;
  Residual ricci;
  double cosmological_constant = 0;
  Residual maxwell;
};

class Checker {
 public:
  explicit Checker(const LineElement& element);

  [[nodiscard]] Findings operator()(Parameters parameters) const;

 private:
  struct Subject;
  struct Place {
    double x;
    double v;
  };
  /// None where a component has no finite value.
  [[nodiscard]] std::optional<Signature> signature_at(Parameters parameters, Place place) const;
  /// Returns the places with the signature that it has found.
  std::vector<Place> find_signature(const Subject& subject, double from_x, Findings& findings) const;
  [[nodiscard]] Edge kind_of_edge(const Subject& subject, double x) const;
  /// Returns the x of the edge, or 0.
  double find_edge(const Subject& subject, Findings& findings) const;
  void compare_mirror_images(const Subject& subject, std::span<const Place> places, Findings& findings) const;
  void try_field_equations(const Subject& subject, std::span<const Place> places, Findings& findings) const;

  double shift_;
  /// From the parameters: the inner x and kappa^2.
  symbolic::Tape constants_;
  symbolic::Tape components_;
  CurvatureFormulas curvature_;
  FarFieldFormulas far_field_;
};

}  // namespace kamscan::check
