#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "equations/symbolic/derivative.hpp"
#include "physics/builtin/builtin.hpp"
#include "physics/model/conventions.hpp"
#include "physics/spinning/spinning_model.hpp"

namespace kamscan {
namespace spinning {
namespace {

constexpr double degree = std::numbers::pi / 180;

/// In degrees, from 0 to 180, for `across` >= 0.
Expr angle_from_axis(const Expr& along, const Expr& across) {
  return 90 - atan(along / (across + 1e-300)) / degree;
}

/// alpha and beta of the spin in the rest frame that a pure boost reaches from Carter's.
Exprs spin_angles(const Body& body) {
  const Vector rest = sum(body.sigma, scaled(dot(body.p, body.sigma) / (1 + body.p0()), body.p));
  return {angle_from_axis(-rest[1], sqrt(square(rest[0]) + square(rest[2]))),
          180 + sign(rest[2]) * (angle_from_axis(rest[0], abs(rest[2])) - 180)};
}

/// The eight variables, and sin(theta) as a ninth: near the axis it cannot be had from cos(theta).
Reduction nine_variables() {
  const Given given;
  Reduction nine;
  nine.name = "spinning-kerr";
  nine.summary = "Spinning particle round a Kerr black hole; its section has four dimensions";
  nine.example = "a=0.9 E=0.95 Jz=2.6 S=0.1 r=7:10:4 alpha_deg=60 beta_deg=120";
  nine.own = {{"a", "M", "spin of the hole, from -1 to 1"}};
  nine.angles = {{"alpha_deg", "deg", "angle of the spin from the hole's axis"},
                 {"beta_deg", "deg", "azimuth of the spin, from outwards towards increasing phi"}};
  const auto vector = [](const std::string& name) {
    return Vector{Expr::variable(name + "1"), Expr::variable(name + "2"), Expr::variable(name + "3")};
  };
  const Body& body =
      nine.body = {Expr::variable("a"),  given.spin,   Expr::variable("@u"), Expr::variable("@z"),
                   Expr::variable("@n"), vector("@p"), vector("@sigma")};
  const auto [p1, p2, p3] = body.p;
  const auto [sigma1, sigma2, sigma3] = body.sigma;

  const Motion motion(body);
  Dynamics& dynamics = nine.dynamics;
  // The motion does not need the angles of the start, but where starts are allowed depends on them.
  dynamics.parameters = {
      body.a, given.energy, given.momentum, given.spin, Expr::variable("@alpha0"), Expr::variable("@beta0")};
  dynamics.first_order = {body.u, body.z, body.n, p1, p2, p3, sigma1, sigma2, sigma3};
  dynamics.first_order_rates = {motion.u,    motion.z,        motion.n,        motion.p[0],    motion.p[1],
                                motion.p[2], motion.sigma[0], motion.sigma[1], motion.sigma[2]};
  // The amplitudes of the radial and the vertical oscillation.
  const Expr across = abs(p2) + abs(p3) + body.u;
  const Expr radial = abs(p1) + across;
  const Expr vertical = abs(p2) + across * abs(body.z);
  const Expr slowness = 1 / across;
  const Expr spin_size = abs(sigma1) + abs(sigma2) + abs(sigma3);
  dynamics.first_order_scales = {body.u * radial * slowness,
                                 vertical * slowness,
                                 abs(body.n) + 1e-6,
                                 radial,
                                 vertical,
                                 across,
                                 spin_size,
                                 spin_size,
                                 spin_size};
  dynamics.height = -body.z;
  dynamics.point = spin_angles(body.upright());
  dynamics.measured = {1 / body.u, p1, p2, p3, body.spin * sigma1, body.spin * sigma2, body.spin * sigma3};

  const Expr u = 1 / given.r;
  const Vector p{sqrt(1 + u * (square(body.a) * u - 2)) * given.p_r, given.unknowns[0], given.unknowns[1]};
  const Expr tilt = sin(degree * given.alpha);
  const Vector rest{tilt * cos(degree * given.beta), -cos(degree * given.alpha),
                    tilt * sin(degree * given.beta)};
  const Expr p0 = sqrt(1 + dot(p, p));
  const Vector sigma = sum(scaled(p0, rest), scaled(-dot(p, rest) / (1 + p0), p));
  nine.start = {u, 0, 1, p[0], p[1], p[2], sigma[0], sigma[1], sigma[2]};
  nine.conditions =
      at_the_start(nine, {body.energy() - given.energy, body.angular_momentum() - given.momentum});
  return nine;
}

/// A start is the (p2, p3) that has the right E and Jz.
class SpinningKerr : public SpinningModel {
 public:
  SpinningKerr() : SpinningModel(nine_variables()) {
    const Given given;
    Exprs outputs = reduction().conditions;
    for (const Expr& condition : reduction().conditions) {
      for (const Expr& slope : symbolic::gradient(condition, given.unknowns)) outputs.push_back(slope);
    }
    conditions_ = {Exprs{reduction().body.a, given.energy, given.momentum, given.spin, given.r, given.p_r,
                         given.alpha, given.beta, given.unknowns[0], given.unknowns[1]},
                   outputs};
  }

  [[nodiscard]] std::optional<DomainError> domain_error(std::size_t form, Parameters values) const override {
    if (auto found = conventions::check_spin(info().name, values)) return found;
    return SpinningModel::domain_error(form, values);
  }

  /// The energy that is left at p2 = 0, scaled so that it is about P_theta^2.
  [[nodiscard]] std::vector<double> vertical_momentum2(Parameters parameters,
                                                       std::span<const double> positions, double velocity,
                                                       const Limits& limits) const override {
    std::vector<double> room;
    for (const double r : positions) {
      const Point point{r, velocity, parameters[4], parameters[5]};
      Unknowns p = first_guess(parameters, r, 0);
      Mismatch miss{};
      for (int round = 0; round < 8 && (round == 0 || std::abs(miss[momentum]) > 1e-13); ++round) {
        miss = mismatch(parameters, point, p);
        p[1] -= miss[momentum] / miss[momentum_by_p3];
      }
      const double delta = r * (r - 2) + parameters[0] * parameters[0];
      const bool known = in_domain(parameters, r, limits) && std::abs(miss[momentum]) < 1e-9;
      room.push_back(known ? -2 * parameters[1] * miss[energy] * std::pow(r, 4) / delta
                           : kernel::not_measured);
    }
    return room;
  }

 private:
  enum Place { energy, momentum, energy_by_p2, energy_by_p3, momentum_by_p2, momentum_by_p3 };
  using Mismatch = std::array<double, 6>;

  static Unknowns first_guess(Parameters parameters, double r, double p2) {
    return {p2, (parameters[2] - parameters[0] * parameters[1]) / r};
  }

  [[nodiscard]] Mismatch mismatch(Parameters parameters, const Point& point, Unknowns p) const {
    Mismatch miss{};
    conditions_.evaluate(std::array{parameters[0], parameters[1], parameters[2], parameters[3], point[0],
                                    point[1], point[2], point[3], p[0], p[1]},
                         miss);
    return miss;
  }

  /// The energy is convex in p2, so Newton's method comes down to the larger of two roots.
  [[nodiscard]] std::optional<Unknowns> solve(Parameters parameters, const Point& point) const override {
    Unknowns p = first_guess(parameters, point[0], 1);
    for (int round = 0; round < 60 && p[0] > 0; ++round) {
      const Mismatch miss = mismatch(parameters, point, p);
      const double determinant =
          miss[energy_by_p2] * miss[momentum_by_p3] - miss[energy_by_p3] * miss[momentum_by_p2];
      p[0] -= (miss[energy] * miss[momentum_by_p3] - miss[momentum] * miss[energy_by_p3]) / determinant;
      p[1] -= (miss[momentum] * miss[energy_by_p2] - miss[energy] * miss[momentum_by_p2]) / determinant;
      const double rounding = 4e-15 * (1 + parameters[1]);
      const bool solved = std::abs(miss[energy]) < rounding &&
                          std::abs(miss[momentum]) < rounding * (1 + std::abs(parameters[2]) + parameters[3]);
      if (solved && p[0] > 0) return p;
    }
    return {};
  }

  symbolic::Tape conditions_;
};

}  // namespace
}  // namespace spinning

std::unique_ptr<Model> make_spinning_kerr() { return std::make_unique<spinning::SpinningKerr>(); }

}  // namespace kamscan
