#pragma once

#include <span>
#include <vector>

#include "engine/device/engine.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/radiation/constant_fluxes.hpp"
#include "physics/radiation/fluxes.hpp"

namespace kamscan::inspiral {

constexpr Variant radiating{.inspiral = true};

/// A geodesic has elements if it stays bound, and its fate is then `ok`.
struct Geodesic {
  Status fate = Status::invalid;
  Elements elements;
};

/// p, e and iota from the turning points of about 100 vertical periods, in the Boyer-Lindquist coordinates of
/// a Kerr hole with each start's spin.
std::vector<Geodesic> measure_elements(const GeodesicModel& model, std::span<const SectionStart> starts,
                                       std::span<const Multipoles> bodies, const BatchRunner& runner);

}  // namespace kamscan::inspiral
