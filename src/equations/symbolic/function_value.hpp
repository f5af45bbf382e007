#pragma once

#include <cmath>
#include <stdexcept>

#include "equations/symbolic/expr.hpp"

namespace kamscan::symbolic {

/// The function `op`, one of those from `reciprocal` to `copy`, in any floating-point type.
template <class Real>
Real function_value(Op op, Real x) {
  switch (op) {
      // clang-format off
    case Op::reciprocal: return 1 / x;
    case Op::sqrt: return std::sqrt(x);
    case Op::exp: return std::exp(x);
    case Op::log: return std::log(x);
    case Op::sin: return std::sin(x);
    case Op::cos: return std::cos(x);
    case Op::tanh: return std::tanh(x);
    case Op::sinh: return std::sinh(x);
    case Op::atan: return std::atan(x);
    case Op::asinh: return std::asinh(x);
    case Op::abs: return std::abs(x);
    case Op::copy: return x;
    case Op::sign: return x >= 0 ? 1 : -1;
    default: throw std::logic_error("not a function of one argument");
      // clang-format on
  }
}

}  // namespace kamscan::symbolic
