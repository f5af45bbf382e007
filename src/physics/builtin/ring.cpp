#include <fmt/format.h>

#include "physics/builtin/builtin.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/spacetime/static_weyl.hpp"

namespace kamscan {
namespace {

/// 1/AGM(l1, l2), from l1 l2 and (l1^2 + l2^2)/2, which unlike l1 and l2 are smooth on the axis. Four steps
/// and Gauss's series are exact to 2e-15 for l2/l1 > 1e-7.
Expr inverse_agm(const Expr& product, const Expr& mean_square) {
  Expr arithmetic = sqrt((mean_square + product) / 2);
  Expr geometric = sqrt(product);
  for (int step = 2; step <= 4; ++step) {
    const Expr next = (arithmetic + geometric) / 2;
    geometric = sqrt(arithmetic * geometric);
    arithmetic = next;
  }
  const Expr by_sum = 1 / (arithmetic + geometric);
  const Expr n2 = square((arithmetic - geometric) * by_sum);
  return 2 * by_sum * (1 + n2 * (1.0 / 4 + n2 * (9.0 / 64 + n2 * (25.0 / 256 + n2 * (1225.0 / 16384)))));
}

}  // namespace

std::unique_ptr<Model> make_ring() {
  const WeylPlace at;
  const Expr mass = Expr::variable("ring_mass");
  const Expr b = Expr::variable("ring_radius");

  Spacetime ring;
  ring.name = "ring";
  ring.summary = "Schwarzschild black hole inside a thin Bach-Weyl ring";
  ring.example = "ring_mass=0.1 ring_radius=30 E=0.96 Lz=3.3 rho=6:9:4";
  ring.parameters = {{"ring_mass", "M", "mass of the ring"}, {"ring_radius", "M", "Weyl radius of the ring"}};
  ring.domain.check = [](Parameters values) -> std::optional<DomainError> {
    if (!(values[0] >= 0)) return DomainError{0, fmt::format("ring_mass = {} is negative", values[0])};
    if (values[1] > 0) return {};
    return DomainError{1,
                       fmt::format("ring_radius = {} is not positive; it is the Weyl radius, which is 0 on "
                                   "the horizon",
                                   values[1])};
  };
  // l1 and l2 are the distances to the far and the near side of the ring.
  const Expr product = sqrt(square(at.radius2 - square(b)) + 4 * square(b * at.z));
  superpose_on_schwarzschild(ring, -mass * inverse_agm(product, at.radius2 + square(b)));
  // The sign switches the margin off for a ring without mass.
  const Expr clearance = Limits::inner_margin_symbol() + 2e-7 * b;
  ring.domain.singular_margin = (product + sign(-mass) * 2 * b * clearance) * square(Symbols().u);
  ring.domain.singular_x = {sqrt(1 + square(b))};
  return std::make_unique<GeodesicModel>(std::move(ring));
}

}  // namespace kamscan
