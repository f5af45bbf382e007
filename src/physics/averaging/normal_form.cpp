#include "physics/averaging/normal_form.hpp"

#include <tuple>
#include <utility>

#include "equations/symbolic/derivative.hpp"

namespace kamscan::averaging {
namespace {

/// The derivative with respect to component `c` of x = (j, θ).
Series partial(const Model& model, const Series& y, std::size_t c) {
  return c < model.actions.size() ? y.slope(model.actions[c]) : y.angle_slope(c - model.actions.size());
}

/// D y[V].
Series change_along(const Model& model, const Series& y, const Field& direction) {
  Series change;
  for (std::size_t c = 0; c < direction.size(); ++c) change += partial(model, y, c) * direction[c];
  return change;
}

/// The modes that are multiples of k, and the others.
std::pair<Field, Field> split_modes(const Field& field, const Mode& k) {
  Field kept(field.size());
  Field removed(field.size());
  for (std::size_t c = 0; c < field.size(); ++c) {
    for (const auto& [n, y] : field[c].terms())
      (is_zero(n) || primitive(n) == k ? kept : removed)[c].add(n, y);
  }
  return {kept, removed};
}

/// Solves the homological equation: u = R^j/(i n·ω), then w = (R^θ + ω′u)/(i n·ω).
Field solve_homological(const Model& model, Field field) {
  const std::size_t actions = model.actions.size();
  for (std::size_t c = 0; c < field.size(); ++c) {
    for (std::size_t b = 0; c >= actions && b < actions; ++b) {
      field[c] += derivative(model.frequencies[c - actions], model.actions[b]) * field[b];
    }
    field[c] = field[c].time_integral(model.frequencies);
  }
  return field;
}

/// S = (h, 0) + D Z[δ1] − D δ1[(F1, G1)] + (0, ½ u·ω″·u).
Field second_order_source(const Model& model, const Field& delta1, const Field& kept1) {
  Field source = model.second_order;
  for (std::size_t c = 0; c < source.size(); ++c) {
    source[c] += change_along(model, model.first_order[c], delta1);
    source[c] += -1 * change_along(model, delta1[c], kept1);
  }
  const std::size_t actions = model.actions.size();
  for (std::size_t b = 0; b < actions; ++b) {
    for (std::size_t c = b; c < actions; ++c) {
      const Series product = (b == c ? 0.5 : 1) * (delta1[b] * delta1[c]);
      for (std::size_t a = 0; a < model.angles.size(); ++a) {
        const Expr curvature =
            derivative(derivative(model.frequencies[a], model.actions[b]), model.actions[c]);
        source[actions + a] += curvature * product;
      }
    }
  }
  return source;
}

}  // namespace

NormalForm::NormalForm(const Model& model, const Mode& k) {
  Field removed;
  std::tie(kept1, removed) = split_modes(model.first_order, k);
  delta1 = solve_homological(model, removed);
  std::tie(kept2, removed) = split_modes(second_order_source(model, delta1, kept1), k);
  delta2 = solve_homological(model, removed);
}

// The mean of D f[δ2] + D h[δ1] + ½ D²f[δ1, δ1].
Exprs third_order_drift(const Model& model, const NormalForm& form) {
  Exprs drift(model.actions.size());
  for (std::size_t c = 0; c < model.dimension(); ++c) {
    Field slopes;
    for (std::size_t b = 0; b < drift.size(); ++b) {
      slopes.push_back(partial(model, model.first_order[b], c));
      drift[b] += mean_of_product(slopes[b], form.delta2[c]) +
                  mean_of_product(partial(model, model.second_order[b], c), form.delta1[c]);
    }
    for (std::size_t d = c; d < model.dimension(); ++d) {
      const Series product = form.delta1[c] * form.delta1[d];
      for (std::size_t b = 0; b < drift.size(); ++b) {
        drift[b] += (c == d ? 0.5 : 1) * mean_of_product(partial(model, slopes[b], d), product);
      }
    }
  }
  return drift;
}

}  // namespace kamscan::averaging
