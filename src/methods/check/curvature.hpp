#pragma once

#include "equations/symbolic/tape.hpp"
#include "methods/check/line_element.hpp"

namespace kamscan::check {

/// The size of a tensor: the root of the sum of its squared components, as an observer without angular
/// momentum measures them. Unlike an invariant, it vanishes only if the tensor does.
struct TensorSize {
  double value = 0;
  /// What the rounding of doubles in the formulas could make of a tensor that vanishes.
  double noise = 0;

  [[nodiscard]] bool exceeds_noise(double factor) const { return value > factor * noise; }
};

/// The tensors of the field equations at one place. NaN where the metric has no value.
struct Curvature {
  TensorSize riemann;
  /// R_abcd R^abcd, which is the same for every observer.
  TensorSize kretschmann;
  TensorSize ricci;
  /// R_mn - g_mn R/4, which a cosmological constant leaves at 0.
  TensorSize traceless_ricci;
  /// The same less 2 F_ma F_n^a - g_mn F^2/2, which is 0 if the field is the metric's source.
  TensorSize einstein_maxwell;
  TensorSize ricci_scalar;
  double cosmological_constant = 0;
  /// The divergence of F, and its whole gradient.
  TensorSize current;
  TensorSize field_gradient;
};

/// Differentiates a line element exactly, and evaluates its tensors in extended precision.
class CurvatureFormulas {
 public:
  explicit CurvatureFormulas(const LineElement& element);

  [[nodiscard]] Curvature at(Parameters parameters, double x, double v) const;

 private:
  /// For each component: its value, and its derivatives by x, v, xx, xv and vv.
  symbolic::Tape derivatives_;
};

}  // namespace kamscan::check
