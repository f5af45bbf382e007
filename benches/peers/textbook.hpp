#pragma once

#include "equations/codegen/dynamics.hpp"

namespace kamscan::bench {

/// MSM geodesics as they are usually integrated: Hamilton's equations for (x, v, p_x, p_v) in proper time.
struct TextbookMsm {
  TextbookMsm();

  /// Its parameters are a, b, E and Lz.
  Dynamics dynamics;
  Expr kappa2;
  /// p_v^2 on the equator with p_x = 0.
  Expr vertical2;
};

}  // namespace kamscan::bench
