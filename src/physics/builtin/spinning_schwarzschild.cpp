#include <algorithm>
#include <cmath>

#include "base/numerics.hpp"
#include "physics/builtin/builtin.hpp"
#include "physics/spinning/spinning_model.hpp"

namespace kamscan {
namespace spinning {
namespace {

/// With the total angular momentum along the axis, the spin fixes z, p2 and p3. To evolve the spin, and not
/// those, keeps it from being a small difference of large terms.
Reduction five_variables() {
  const Given given;
  const Expr& total = given.momentum;
  Reduction five;
  five.name = "spinning-schwarzschild";
  five.summary = "Spinning particle round a Schwarzschild black hole";
  five.example = "E=0.976037 Jz=3.8 S=1.4 r=7:15:4";
  Body& body = five.body;
  body.spin = given.spin;
  body.u = Expr::variable("@u");
  body.sigma = {Expr::variable("@sigma1"), Expr::variable("@sigma2"), Expr::variable("@sigma3")};
  body.z = (body.spin / total) * body.sigma[0];
  body.n = sqrt(1 - square(body.z));
  const Expr lever = body.spin * body.lapse();
  body.p = {Expr::variable("@p1"), -body.u * lever * body.sigma[2],
            body.u * (lever * body.sigma[1] + total * body.n)};

  const Motion motion(body);
  Dynamics& dynamics = five.dynamics;
  dynamics.parameters = {given.energy, total, given.spin};
  dynamics.first_order = {body.u, body.p[0], body.sigma[0], body.sigma[1], body.sigma[2]};
  dynamics.first_order_rates = {motion.u, motion.p[0], motion.sigma[0], motion.sigma[1], motion.sigma[2]};
  // The amplitudes of the radial oscillation and of the wobble of the plane.
  const Expr frequency = abs(total) + 1;
  const Expr radial = abs(body.p[0]) + frequency * body.u;
  const Expr wobble = abs(body.sigma[0]) + abs(body.sigma[2]);
  dynamics.first_order_scales = {radial / frequency, radial, wobble, abs(body.sigma[1]) + wobble, wobble};
  dynamics.height = -sign(total) * body.sigma[0];

  five.start = {1 / given.r, sqrt(1 - 2 / given.r) * given.p_r, 0, given.unknowns[0], given.unknowns[1]};
  five.conditions = at_the_start(five, {body.energy() - given.energy, body.spin_norm() - 1});
  return five;
}

/// On the section, the spins of size S form an ellipse in (sigma2, sigma3). Its parameter `tilt` runs from
/// -1, where the spin is along J, to 1, where it is against it. A start is the tilt that has the right
/// energy.
class SpinningSchwarzschild : public SpinningModel {
 public:
  SpinningSchwarzschild() : SpinningModel(five_variables()) {
    const Given given;
    const Expr tilt = Expr::variable("@tilt");
    const Expr lapse2 = 1 - 2 / given.r;
    const Expr k = given.spin * sqrt(lapse2) / given.r;
    const Expr j = given.momentum / given.r;
    const Expr squeeze = 1 - square(k);
    const Expr radius = sqrt(squeeze * (1 + lapse2 * square(given.p_r)) + square(j));
    const Expr sigma2 = (k * j + sign(given.momentum) * tilt * radius) / squeeze;
    const Expr sigma3 = -radius * sqrt((1 - tilt) * (1 + tilt) / (squeeze * (squeeze + square(j))));
    const Expr excess = substitute(Exprs{reduction().conditions[0]},
                                   {{given.unknowns[0], sigma2}, {given.unknowns[1], sigma3}})[0];
    ellipse_ = {Exprs{given.energy, given.momentum, given.spin, given.p_r, tilt, given.r},
                Exprs{excess, sigma2, sigma3}};
  }

  [[nodiscard]] std::optional<DomainError> domain_error(std::size_t form, Parameters values) const override {
    if (values[2] == 0) {
      return DomainError{
          2,
          "S = 0 is a geodesic, which stays in the plane of its angular momentum and never crosses "
          "this section; use kerr a=0, or spinning-kerr a=0"};
    }
    if (values[1] == 0) {
      return DomainError{
          1,
          "Jz = 0 leaves no axis, since spinning-schwarzschild puts the total angular momentum along "
          "z; use spinning-kerr a=0"};
    }
    return SpinningModel::domain_error(form, values);
  }

  /// Positive if E lies among the energies of the tilts.
  [[nodiscard]] std::vector<double> vertical_momentum2(Parameters parameters,
                                                       std::span<const double> positions, double velocity,
                                                       const Limits& limits) const override {
    std::vector<kernel::Extent> excesses(positions.size());
    for (int k = 0; k <= intervals; ++k) {
      const std::vector<double> excess = excess_along(parameters, positions, velocity, tilt_at(k));
      for (std::size_t i = 0; i < positions.size(); ++i) excesses[i].add(excess[i]);
    }
    std::vector<double> room(positions.size(), kernel::not_measured);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (in_domain(parameters, positions[i], limits) && excesses[i].spread() >= 0)
        room[i] = -excesses[i].low * excesses[i].high * std::pow(positions[i], 4);
    }
    return room;
  }

  /// Where E lies between the energies of the two extreme tilts. Like Carter's constant, this grows with the
  /// orbital angular momentum. Beyond 1, in the hole of a ring, that would need more spin than there is.
  [[nodiscard]] std::vector<double> well_profile(Parameters parameters, std::span<const double> positions,
                                                 double velocity, const Limits& limits) const override {
    std::vector<double> depth = excess_along(parameters, positions, velocity, -1);
    const std::vector<double> against = excess_along(parameters, positions, velocity, 1);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const double span = against[i] - depth[i];
      depth[i] = in_domain(parameters, positions[i], limits) && span > 1e-13 ? -depth[i] / span
                                                                             : kernel::not_measured;
    }
    return depth;
  }

 private:
  /// Near r = 3 the energy is not monotonic in the tilt, so its ends alone do not bracket it.
  static constexpr int intervals = 8;
  static double tilt_at(int k) { return 2.0 * k / intervals - 1; }

  [[nodiscard]] std::vector<double> excess_along(Parameters parameters, std::span<const double> positions,
                                                 double velocity, double tilt) const {
    return ellipse_.sweep(std::array{parameters[0], parameters[1], parameters[2], velocity, tilt},
                          positions)[0];
  }

  [[nodiscard]] std::optional<Unknowns> solve(Parameters parameters, const Point& point) const override {
    std::array<double, 3> out{};
    const auto excess = [&](double tilt) {
      ellipse_.evaluate(std::array{parameters[0], parameters[1], parameters[2], point[1], tilt, point[0]},
                        out);
      return out[0];
    };
    // Of two roots, the one with the larger p2.
    for (const int k : {3, 4, 2, 5, 1, 6, 0, 7}) {
      const double low = excess(tilt_at(k));
      const double high = excess(tilt_at(k + 1));
      if (!(low * high <= 0)) continue;
      excess(last_positive(tilt_at(low > high ? k : k + 1), tilt_at(low > high ? k + 1 : k), excess));
      return Unknowns{out[1], out[2]};
    }
    return {};
  }

  symbolic::Tape ellipse_;
};

}  // namespace
}  // namespace spinning

std::unique_ptr<Model> make_spinning_schwarzschild() {
  return std::make_unique<spinning::SpinningSchwarzschild>();
}

}  // namespace kamscan
