// The state is (u, p_u, n, L), with the Poisson brackets of a rigid rotor: a Hamiltonian H gives
//
//     n' = H_L x n,        L' = H_L x L + H_n x n.
//
// The metric sees only v = n.z, P = s p_v = (L x n).z, C = L.L/2 and Lz = L.z. These are carried as
// coordinates of their own, which spares their derivatives the way through n and L. The metric's functions
// are replaced by their Taylor polynomials about the present state, so that each of their few partial
// derivatives is computed once. When all derivatives have been taken, n = (1, 0, 0) and L = (0, 0, |L|) are
// put in, and most terms fold away.

#include "physics/radiation/flat_motion.hpp"

#include <string>

#include "equations/symbolic/derivative.hpp"

namespace kamscan::inspiral {
namespace {

/// The coordinates of a neighbouring state. u, v, Lz and E are counted from their present values.
enum Coordinate : std::size_t {
  at_u,
  at_pu,
  at_v,
  at_p,
  at_c,
  at_lz,
  at_e,
  at_n,
  at_l = at_n + 3,
  coordinate_count = at_l + 3
};

Exprs neighbour_coordinates() {
  Exprs symbols;
  for (std::size_t i = 0; i < coordinate_count; ++i)
    symbols.push_back(Expr::variable("@neighbour" + std::to_string(i)));
  return symbols;
}

Vector vector_at(const Exprs& list, std::size_t first) {
  return {list[first], list[first + 1], list[first + 2]};
}

Vector cross(const Vector& a, const Vector& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
Vector operator+(const Vector& a, const Vector& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
Vector operator*(const Expr& factor, const Vector& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}

/// The partial derivative by u, or by v.
Expr by_place(const Expr& function, const Spacetime& spacetime, bool along_u) {
  const Symbols p;
  Exprs variables{along_u ? p.u : p.v};
  Exprs direction{1};
  std::vector<Hints::KnownSlopes> known = spacetime.hints.known_slopes;
  if (const auto& integrated = spacetime.metric.integrated_function)
    known.push_back({p.integrated_function, integrated->by_u, integrated->by_v});
  for (const Hints::KnownSlopes& part : known) {
    variables.push_back(part.function);
    direction.push_back(along_u ? part.by_u : part.by_v);
  }
  return directional_derivative(Exprs{function}, variables, direction)[0];
}

/// In u and v, to the first or second order.
Expr taylor_in_place(const Expr& function, const Spacetime& spacetime, int order) {
  const Exprs y = neighbour_coordinates();
  const Expr by_u = by_place(function, spacetime, true);
  const Expr by_v = by_place(function, spacetime, false);
  if (order == 1) return function + y[at_u] * by_u + y[at_v] * by_v;
  return function +
         y[at_u] * (by_u + y[at_u] * by_place(by_u, spacetime, true) / 2 +
                    y[at_v] * by_place(by_u, spacetime, false)) +
         y[at_v] * (by_v + y[at_v] * by_place(by_v, spacetime, false) / 2);
}

/// W is quadratic in E and Lz. The force has no derivative of K above the third, nor above the second by
/// place.
Expr taylor_of_potential(const Expr& potential, const Spacetime& spacetime) {
  const Symbols p;
  const Exprs y = neighbour_coordinates();
  const Expr by_e = derivative(potential, p.energy);
  const Expr by_l = derivative(potential, p.momentum);
  const auto second = [&](const Expr& slope, const Expr& integral) {
    return taylor_in_place(derivative(slope, integral), spacetime, 1);
  };
  return taylor_in_place(potential, spacetime, 2) +
         y[at_e] * (taylor_in_place(by_e, spacetime, 2) + y[at_e] * second(by_e, p.energy) / 2 +
                    y[at_lz] * second(by_e, p.momentum)) +
         y[at_lz] * (taylor_in_place(by_l, spacetime, 2) + y[at_lz] * second(by_l, p.momentum) / 2);
}

/// r is x + 1, unless the metric is written in r.
Expr flat_radius(const Spacetime& spacetime, const Expr& x) {
  if (!spacetime.section.named_x_y) return x + spacetime.section.r_shift.value_or(1);
  // Here x has no unit. Far away g is the square of x as a length, and its term in 1/x is taken out.
  const auto squared_unit = [&](double u) {
    const Symbols p;
    return u * u * substitute(Exprs{spacetime.metric.g}, {{p.u, u}, {p.v, 0}})[0];
  };
  return sqrt(2 * squared_unit(1e-8) - squared_unit(2e-8)) * x + 1;
}

}  // namespace

FlatMotion::FlatMotion(const Spacetime& spacetime) : spacetime_(spacetime) {
  const Symbols p;
  Metric& metric = spacetime_.metric;
  metric.alpha_w = spacetime.for_particle(metric.alpha_w);
  metric.plain_w = spacetime.for_particle(metric.plain_w);
  spacetime_.hints.expanded.reset();
  if (metric.alpha_w.node()->left) {
    spacetime_.hints.known_slopes.push_back({metric.alpha_w, by_place(metric.alpha_w, spacetime, true),
                                             by_place(metric.alpha_w, spacetime, false)});
  }

  // This form of 2 C keeps the axis near the length 1 whatever the errors of the state.
  const Expr vertical = p.dv - metric.cross_term * p.s * p.du;
  total_momentum_ = sqrt(square(vertical) + square(p.momentum) + 2 * abs(p.c) * square(p.v));
  axis_ = {p.v, vertical / total_momentum_, p.momentum / total_momentum_};
  present_ = {0,
              p.du / metric.alpha - metric.cross_term * vertical,
              0,
              vertical,
              p.c,
              0,
              0,
              1,
              0,
              0,
              0,
              0,
              total_momentum_};

  const Exprs y = neighbour_coordinates();
  const Expr cross_term = taylor_in_place(metric.cross_term, spacetime, 2);
  const Expr radial = y[at_pu] + cross_term * y[at_p];
  du_ = taylor_in_place(metric.alpha, spacetime, 2) * radial;
  dv_ = y[at_p] + cross_term * (1 - square(p.v + y[at_v])) * du_;
  constraint_ = taylor_in_place(metric.alpha, spacetime, 2) * square(radial) / 2 + y[at_c] +
                taylor_of_potential(metric.alpha_w / metric.alpha + metric.plain_w, spacetime);

  const Exprs flow = flow_under(constraint_);
  const Expr pace = -1 / derivative(constraint_, y[at_e]);
  positions_[0] = flat_radius(spacetime, 1 / (p.u + y[at_u])) * vector_at(y, at_n);
  for (std::size_t order = 1; order < positions_.size(); ++order)
    positions_[order] = pace * vector_at(directional_derivative(positions_[order - 1], y, flow), 0);
}

Exprs FlatMotion::flow_under(const Expr& hamiltonian) const {
  const Exprs y = neighbour_coordinates();
  const Exprs by = symbolic::gradient(hamiltonian, y);
  const Vector n = vector_at(y, at_n);
  const Vector l = vector_at(y, at_l);
  const Expr v = Symbols().v + y[at_v];
  const Expr s = 1 - square(v);
  // What the Hamiltonian does through n and L themselves, and not through v, P, C and Lz.
  const Vector turn = cross(vector_at(by, at_l), n);
  const Vector pull = cross(vector_at(by, at_n), n);
  const Vector torque = cross(vector_at(by, at_l), l) + pull;

  Exprs flow(coordinate_count);
  flow[at_u] = by[at_pu];
  flow[at_pu] = -by[at_u];
  flow[at_v] = by[at_c] * y[at_p] + s * by[at_p] + dot(axis_, turn);
  flow[at_p] = -2 * y[at_c] * v * by[at_c] - s * by[at_v] + dot(axis_, cross(torque, n) + cross(l, turn));
  flow[at_c] = 2 * y[at_c] * v * by[at_p] - y[at_p] * by[at_v] + dot(l, pull);
  flow[at_lz] = dot(axis_, torque);
  const Vector spin = by[at_lz] * axis_ + by[at_p] * cross(n, axis_);
  const Vector n_rate = cross(by[at_c] * l + spin, n) + turn;
  const Vector l_rate = cross(spin, l) + cross(by[at_v] * axis_ + by[at_p] * cross(axis_, l), n) + torque;
  for (std::size_t i = 0; i < 3; ++i) {
    flow[at_n + i] = n_rate[i];
    flow[at_l + i] = l_rate[i];
  }
  return flow;
}

Exprs FlatMotion::at_present(const Exprs& formulas) const {
  const Exprs y = neighbour_coordinates();
  std::vector<std::pair<Expr, Expr>> replacements;
  for (std::size_t i = 0; i < y.size(); ++i) replacements.emplace_back(y[i], present_[i]);
  return substitute(formulas, replacements);
}

Vector FlatMotion::position(std::size_t derivative) const {
  const Vector& vector = positions_.at(derivative);
  return vector_at(at_present({vector.begin(), vector.end()}), 0);
}

FlatMotion::Rates FlatMotion::rates_under(const Expr& hamiltonian) const {
  const Exprs y = neighbour_coordinates();
  const Exprs flow = flow_under(hamiltonian);
  const Exprs speeds = directional_derivative(Exprs{du_, dv_}, y, flow);
  // z.(L x L')/|z x L|^2. Both are small on an equatorial orbit, which has a faint inclination.
  const Expr node = (axis_[1] * flow[at_l] - axis_[0] * flow[at_l + 1]) /
                    (total_momentum_ * (square(axis_[0]) + square(axis_[1])));
  const Exprs rates = at_present({flow[at_u], flow[at_v], speeds[0], speeds[1], flow[at_c], flow[at_lz], node,
                                  -symbolic::gradient(hamiltonian, y)[at_e]});
  return {rates[0], rates[1], rates[2], rates[3], rates[4], rates[5], rates[6], rates[7]};
}

FlatMotion::Rates FlatMotion::rates_under_quadrupole(const std::array<Vector, 3>& b) const {
  const auto product = [&](const Vector& left, const Vector& right) {
    return dot(left, {dot(b[0], right), dot(b[1], right), dot(b[2], right)});
  };
  return rates_under(2 * (product(positions_[1], positions_[1]) + product(positions_[2], positions_[0])));
}

}  // namespace kamscan::inspiral
