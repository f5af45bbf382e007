#pragma once

#include <complex>
#include <map>
#include <stdexcept>
#include <unordered_map>

#include "equations/symbolic/derivative.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/open_model.hpp"

namespace kamscan::testing {

using Complex = std::complex<long double>;
using Bindings = std::map<std::string, Complex>;

inline Spacetime spacetime_named(const std::string& name) {
  return dynamic_cast<const GeodesicModel&>(*open_model(name)).spacetime();
}

/// Evaluates formulas in complex arithmetic, in which MSM has its Kerr limit.
inline std::vector<Complex> evaluate(const Exprs& formulas, const Bindings& variables) {
  using symbolic::Op;
  std::unordered_map<const symbolic::Node*, Complex> values;
  const auto value_of = [&](const symbolic::Node& node) -> Complex {
    if (node.op == Op::one) return 1;
    if (node.op == Op::variable) return variables.at(node.name);
    const long double factor = node.factor;
    const Complex left = values.at(node.left.get());
    if (node.op == Op::add) return left + factor * values.at(node.right.get());
    if (node.op == Op::multiply) return left * values.at(node.right.get());
    if (node.op == Op::reciprocal) return 1.0L / left;
    if (node.op == Op::sqrt) return std::sqrt(factor * left);
    if (node.op == Op::exp) return std::exp(factor * left);
    if (node.op == Op::atan) return std::atan(factor * left);
    if (node.op == Op::copy) return factor * left;
    if (node.op == Op::abs) return std::abs(factor * left);
    if (node.op == Op::sign) return (factor * left).real() >= 0 ? 1 : -1;
    throw std::logic_error("no built-in metric had this function");
  };
  for (const symbolic::NodePtr& node : topological_order(formulas)) values[node.get()] = value_of(*node);
  std::vector<Complex> results;
  for (const Expr& formula : formulas)
    results.push_back(static_cast<long double>(formula.coefficient()) * values.at(formula.node().get()));
  return results;
}

/// The coordinates are t, phi, u, v.
using Tensor = std::array<std::array<Expr, 4>, 4>;

/// The inverse metric, read off the Hamiltonian that the kernels are made from.
inline Tensor inverse_metric(const Spacetime& spacetime) {
  const Symbols p;
  const Expr w = spacetime.metric.alpha_w / spacetime.metric.alpha + spacetime.metric.plain_w;
  Tensor inverse;
  inverse[0][0] = derivative(derivative(w, p.energy), p.energy) / spacetime.metric.g;
  inverse[0][1] = inverse[1][0] = -derivative(derivative(w, p.energy), p.momentum) / spacetime.metric.g;
  inverse[1][1] = (derivative(derivative(w, p.momentum), p.momentum) + 1 / p.s) / spacetime.metric.g;
  inverse[2][2] = spacetime.metric.alpha / spacetime.metric.g;
  inverse[3][3] = p.s / spacetime.metric.g;
  return inverse;
}

inline Tensor lowered(const Tensor& inverse) {
  const Expr determinant = inverse[0][0] * inverse[1][1] - square(inverse[0][1]);
  Tensor metric;
  metric[0][0] = inverse[1][1] / determinant;
  metric[0][1] = metric[1][0] = -inverse[0][1] / determinant;
  metric[1][1] = inverse[0][0] / determinant;
  for (const int i : {2, 3}) metric[i][i] = 1 / inverse[i][i];
  return metric;
}

/// The derivative along a coordinate, with the integrated function following its gradient.
inline Expr along(const Spacetime& spacetime, const Expr& function, int coordinate) {
  if (coordinate < 2) return 0;
  const Symbols p;
  const auto& integrated_function = spacetime.metric.integrated_function;
  const Expr slope = !integrated_function ? 0
                     : coordinate == 2    ? integrated_function->by_u
                                          : integrated_function->by_v;
  return directional_derivative(Exprs{function}, Exprs{coordinate == 2 ? p.u : p.v, p.integrated_function},
                                Exprs{1, slope})[0];
}

/// The sixteen R^i_j.
inline Exprs ricci_tensor(const Spacetime& spacetime) {
  const Tensor inverse = inverse_metric(spacetime);
  const Tensor metric = lowered(inverse);
  const auto for_all = [](const auto& body) {
    for (int i = 0; i < 64; ++i) body(i / 16, i / 4 % 4, i % 4);
  };
  std::array<Tensor, 4> slope;
  for_all([&](int k, int i, int j) { slope[k][i][j] = along(spacetime, metric[i][j], k); });
  std::array<Tensor, 4> gamma;
  for_all([&](int k, int i, int j) {
    for (int l = 0; l < 4; ++l)
      gamma[k][i][j] += inverse[k][l] * (slope[i][l][j] + slope[j][l][i] - slope[l][i][j]) / 2;
  });
  Tensor ricci;
  for_all([&](int k, int i, int j) {
    ricci[i][j] += along(spacetime, gamma[k][i][j], k) - along(spacetime, gamma[k][i][k], j);
    for (int l = 0; l < 4; ++l)
      ricci[i][j] += gamma[k][k][l] * gamma[l][i][j] - gamma[k][j][l] * gamma[l][i][k];
  });
  Exprs mixed(16);
  for_all([&](int k, int i, int j) { mixed[4 * i + j] += inverse[i][k] * ricci[k][j]; });
  return mixed;
}

}  // namespace kamscan::testing
