#include "equations/formula/functions.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "base/text.hpp"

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

/// From pi down to 0, and smooth at x = 0. Unlike pi/2 - atan(x) it keeps its digits at large x.
Expr arc_cotangent(const Expr& x) { return 2 * atan(exp(-asinh(x))); }

/// The angle of the point (x, y). The left half plane is mirrored, since the half-angle form is 0/0 on the
/// negative x axis.
Expr angle_of_point(const Expr& x, const Expr& y) {
  const Expr mirrored = 2 * atan(y / (sqrt(square(x) + square(y)) + abs(x)));
  return sign(x) * mirrored + std::numbers::pi / 2 * (1 - sign(x)) * sign(y);
}

/// By Bonnet's recursion.
Expr legendre_polynomial(const Expr& degree, const Expr& x) {
  const double last = degree.coefficient();
  if (!degree.is_number() || last < 0 || last > 100 || last != std::round(last))
    throw std::domain_error("the degree of a Legendre polynomial is a whole number from 0 to 100");
  Expr previous = 0;
  Expr current = 1;
  for (int n = 0; n < last; ++n)
    previous = std::exchange(current, ((2 * n + 1) * x * current - n * previous) / (n + 1));
  return current;
}

template <class Operation>
Expr combined(const Exprs& x, Operation operation) {
  return std::accumulate(x.begin() + 1, x.end(), x[0], operation);
}

constexpr std::size_t any_number = SIZE_MAX;

constexpr std::size_t reserved_count = 24;

/// The first `reserved_count` have reserved names. Add others at the end.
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
    {"csch", [](const Exprs& x) { return 1 / sinh(x[0]); }},
    {"acoth", [](const Exprs& x) { return area_tangent(1 / x[0]); }},
    {"asech", [](const Exprs& x) { return area_cosine(1 / x[0]); }},
    {"acsch", [](const Exprs& x) { return asinh(1 / x[0]); }},
    {"arccot", [](const Exprs& x) { return arc_cotangent(x[0]); }},
    {"acot", [](const Exprs& x) { return atan(1 / x[0]); }},
    {"asec", [](const Exprs& x) { return arc_cosine(1 / x[0]); }},
    {"acsc", [](const Exprs& x) { return arc_sine(1 / x[0]); }},
    {"atan2", [](const Exprs& x) { return angle_of_point(x[1], x[0]); }, 2},
    {"log10", [](const Exprs& x) { return log(x[0]) / std::numbers::ln10; }},
    {"log2", [](const Exprs& x) { return log(x[0]) / std::numbers::ln2; }},
    {"sign", [](const Exprs& x) { return sign(x[0]); }},
    {"heaviside", [](const Exprs& x) { return unit_step(x[0]); }},
    {"max", [](const Exprs& x) { return combined(x, symbolic::larger); }, 2, any_number},
    {"min", [](const Exprs& x) { return combined(x, symbolic::smaller); }, 2, any_number},
    {"legendre", [](const Exprs& x) { return legendre_polynomial(x[0], x[1]); }, 2},
};

/// Those that mean something else in Mathematica than in lower case, or that only it has.
constexpr Function mathematica_table[] = {
    {"Log", [](const Exprs& x) { return x.size() == 1 ? log(x[0]) : log(x[1]) / log(x[0]); }, 1, 2},
    {"ArcTan", [](const Exprs& x) { return x.size() == 1 ? atan(x[0]) : angle_of_point(x[0], x[1]); }, 1, 2},
    {"ArcCot", [](const Exprs& x) { return atan(1 / x[0]); }},
    {"Rational", [](const Exprs& x) { return x[0] / x[1]; }, 2},
    {"Plus", [](const Exprs& x) { return combined(x, std::plus()); }, 1, any_number},
    {"Times", [](const Exprs& x) { return combined(x, std::multiplies()); }, 1, any_number},
};

constexpr std::pair<std::string_view, std::string_view> synonyms[] = {
    {"power", "pow"},          {"cuberoot", "cbrt"},
    {"realabs", "abs"},        {"sgn", "sign"},
    {"realsign", "sign"},      {"cosec", "csc"},
    {"unitstep", "heaviside"}, {"heavisidetheta", "heaviside"},
    {"legendrep", "legendre"}};

const Function* find_in(std::span<const Function> table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Function::name);
  return found == table.end() ? nullptr : &*found;
}

}  // namespace

std::span<const Function> functions() { return function_table; }

const Function* find_function(std::string_view name) {
  if (const Function* function = find_in(mathematica_table, name)) return function;
  const std::string lower = lower_case(name);
  if (const Function* function = find_in(function_table, lower)) return function;
  for (const auto& [synonym, usual] : synonyms) {
    if (lower == synonym) return find_in(function_table, usual);
  }
  // arcsinh and arsinh are asinh; arcosh and arcoth have no c to spare.
  for (const std::string_view prefix : {"arc", "ar"}) {
    if (!lower.starts_with(prefix)) continue;
    if (const Function* function = find_in(function_table, "a" + lower.substr(prefix.size()));
        function && (prefix == "arc" || lower.ends_with('h')))
      return function;
  }
  return nullptr;
}

bool is_reserved_function(std::string_view name) {
  return find_in(functions().first(reserved_count), name) != nullptr;
}

}  // namespace kamscan::formula
