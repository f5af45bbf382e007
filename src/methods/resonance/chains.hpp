#pragma once

#include <functional>
#include <vector>

#include "methods/resonance/periodic_orbits.hpp"

namespace kamscan::resonance {

/// Periodic orbits of one rotation number that lie on one former torus. If the torus is unbroken, a single
/// parabolic orbit stands for it.
struct Chain {
  /// The first is the one that the line of zero velocity led to.
  std::vector<PeriodicOrbit> orbits;

  [[nodiscard]] const PeriodicOrbit& lead() const { return orbits.front(); }
  [[nodiscard]] std::vector<const PeriodicOrbit*> of_kind(Kind kind) const;
  [[nodiscard]] bool shares_an_orbit(const Chain& other) const;
  [[nodiscard]] bool has_islands() const { return !of_kind(Kind::elliptic).empty(); }
  [[nodiscard]] bool is_torus() const { return lead().kind() == Kind::parabolic; }
};

struct ChainQuery {
  const WellFrame* frame = nullptr;
  /// Whether a torus is given by its point outside the centre, not inside.
  bool prefers_outside = false;
};

/// For each query, the chains with one of these periods whose lead is `wanted`, from the centre outwards.
std::vector<std::vector<Chain>> find_chains(std::span<const ChainQuery> queries,
                                            const std::vector<int>& periods,
                                            const std::function<bool(const PeriodicOrbit&)>& wanted,
                                            ReturnMap& return_map);

}  // namespace kamscan::resonance
