#include "formula/functions.hpp"

#include <cmath>
#include <numbers>

namespace kamscan::formula {
namespace {

using symbolic::Expr;
using symbolic::Exprs;

Expr cube_root(const Expr& x) {
  return x.is_number() ? Expr(std::cbrt(x.coefficient())) : sign(x) * exp(log(abs(x)) / 3);
}

Expr hyperbolic_cosine(const Expr& x) { return (exp(x) + 1 / exp(x)) / 2; }

// The inverse functions use half-angle forms, which neither cancel near a zero nor divide by zero at the
// ends of the domain.
Expr arc_sine(const Expr& x) { return 2 * atan(x / (1 + sqrt((1 - x) * (1 + x)))); }
Expr arc_cosine(const Expr& x) { return 4 * atan(sqrt(1 - x) / (std::numbers::sqrt2 + sqrt(1 + x))); }
Expr area_cosine(const Expr& x) { return 2 * asinh(sqrt((x - 1) / 2)); }
Expr area_tangent(const Expr& x) { return asinh(x / sqrt((1 - x) * (1 + x))); }

constexpr Function function_table[] = {
    {"sqrt", [](const Exprs& x) { return sqrt(x[0]); }},
    {"cbrt", [](const Exprs& x) { return cube_root(x[0]); }},
    {"exp", [](const Exprs& x) { return exp(x[0]); }},
    {"log", [](const Exprs& x) { return log(x[0]); }},
    {"ln", [](const Exprs& x) { return log(x[0]); }},
    {"abs", [](const Exprs& x) { return abs(x[0]); }},
    {"pow", [](const Exprs& x) { return pow(x[0], x[1]); }, 2},
    {"sin", [](const Exprs& x) { return sin(x[0]); }},
    {"cos", [](const Exprs& x) { return cos(x[0]); }},
    {"tan", [](const Exprs& x) { return sin(x[0]) / cos(x[0]); }},
    {"cot", [](const Exprs& x) { return cos(x[0]) / sin(x[0]); }},
    {"sec", [](const Exprs& x) { return 1 / cos(x[0]); }},
    {"csc", [](const Exprs& x) { return 1 / sin(x[0]); }},
    {"asin", [](const Exprs& x) { return arc_sine(x[0]); }},
    {"acos", [](const Exprs& x) { return arc_cosine(x[0]); }},
    {"atan", [](const Exprs& x) { return atan(x[0]); }},
    {"sinh", [](const Exprs& x) { return sinh(x[0]); }},
    {"cosh", [](const Exprs& x) { return hyperbolic_cosine(x[0]); }},
    {"tanh", [](const Exprs& x) { return tanh(x[0]); }},
    {"coth", [](const Exprs& x) { return 1 / tanh(x[0]); }},
    {"sech", [](const Exprs& x) { return 1 / hyperbolic_cosine(x[0]); }},
    {"asinh", [](const Exprs& x) { return asinh(x[0]); }},
    {"acosh", [](const Exprs& x) { return area_cosine(x[0]); }},
    {"atanh", [](const Exprs& x) { return area_tangent(x[0]); }},
};

}  // namespace

std::span<const Function> functions() { return function_table; }

const Function* find_function(std::string_view name) {
  for (const Function& function : function_table) {
    if (function.name == name) return &function;
  }
  return nullptr;
}

}  // namespace kamscan::formula
