#pragma once

#include <string>
#include <vector>

#include "equations/codegen/dynamics.hpp"
#include "equations/codegen/surfaces.hpp"
#include "kernels/shape.hpp"

namespace kamscan::codegen {

struct Assignment {
  /// C++ for where the value goes.
  std::string target;
  Expr value;
};

/// A function of the constants, the state and the rates, which fills the array `out`.
struct Function {
  std::string name;
  std::string element_type;
  std::vector<Assignment> assignments;
};

/// The assignments of `values` to the elements of an array.
std::vector<Assignment> into_array(const std::string& name, const Exprs& values);

/// The formulas of one kernel: a model's dynamics with deviation vectors, laid out as kernel::Shape says.
struct System {
  System(Dynamics of_model, Variant of_variant);

  Dynamics dynamics;
  Variant variant;
  kernel::Shape shape;
  /// The dynamics' parameters, then the two limits.
  Exprs parameters;
  /// Subexpressions of the parameters alone, which the host evaluates once for each orbit.
  Exprs constants;
  Exprs state;
  Exprs rate_symbols;
  Exprs rates;
  /// Both may read the rate symbols.
  std::vector<Assignment> event_values;
  std::vector<Assignment> observe;
  /// So may these.
  std::vector<Surface> kinks;
  /// What only some systems tell the integrator: see Dynamics::kinks and what follows it.
  std::vector<Function> functions;
};

}  // namespace kamscan::codegen
