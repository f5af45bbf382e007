#pragma once

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <optional>
#include <string_view>
#include <vector>

#include "physics/model/model.hpp"

/// The quantities and domains that several models share.
namespace kamscan::conventions {

inline QuantitySpec energy() { return {"E", "1", "energy per unit mass"}; }

inline QuantitySpec momentum() { return {"Lz", "M", "angular momentum about the axis, per unit mass"}; }

inline Column quadrupole_excess() {
  return {"delta_Q", "M^3", "quadrupole in excess of Kerr's; positive is prolate"};
}

/// In this form it keeps its digits at the equator and at the poles.
inline Expr polar_angle(const Expr& cosine, const Expr& sine) {
  return std::numbers::pi / 2 - 2 * atan(cosine / (1 + sine));
}

/// 0, 1 or 2 deviation vectors, each also with frequencies if the model `has_clocks`. Single precision needs
/// a two-dimensional section, on which the rotation number shows its errors.
inline std::vector<Variant> scan_variants(const StartForm& form, bool has_clocks) {
  std::vector<Variant> variants;
  for (const bool single : {false, true}) {
    if (single && form.section.size() != 2) continue;
    for (const int vectors : {0, 1, 2}) {
      variants.push_back({.vectors = vectors, .single = single});
      if (has_clocks) variants.push_back({.vectors = vectors, .frequencies = true, .single = single});
    }
  }
  return variants;
}

/// The spin is the first of the values.
inline std::optional<DomainError> check_spin(std::string_view model, Parameters values) {
  if (std::abs(values[0]) <= 1) return {};
  return DomainError{0,
                     fmt::format("a = {} is a naked singularity; {} needs -1 <= a <= 1", values[0], model)};
}

inline std::optional<DomainError> check_energy(Parameters values, std::size_t index) {
  if (values[index] > 0) return {};
  return DomainError{
      index, fmt::format("E = {} is not positive; bound orbits have E a little below 1", values[index])};
}

inline std::optional<DomainError> check_radius(std::string_view name, Parameters values, std::size_t index) {
  if (!(values[index] < 0)) return {};
  return DomainError{index, fmt::format("{} = {} is negative, but it is a radius", name, values[index])};
}

}  // namespace kamscan::conventions
