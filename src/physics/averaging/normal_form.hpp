#pragma once

#include "physics/averaging/model.hpp"

namespace kamscan::averaging {

/// The near-identity transformation x = X + ε δ1 + ε² δ2 that removes all modes but the multiples of a
/// resonance k, and what it leaves of the equations. k = 0 is full averaging. Formulas: docs/averaging.md.
struct NormalForm {
  NormalForm(const Model& model, const Mode& k);

  Field delta1;
  Field delta2;
  /// (F1, G1) and (F2, G2).
  Field kept1;
  Field kept2;
};

/// F3, one for each action. Only for full averaging.
Exprs third_order_drift(const Model& model, const NormalForm& form);

}  // namespace kamscan::averaging
