#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "symbolic/expr.hpp"

namespace kamscan::formula {

struct Function {
  std::string_view name;
  symbolic::Expr (*build)(const symbolic::Exprs& arguments);
  std::size_t arity = 1;
};

std::span<const Function> functions();
/// Null if there is none of that name.
const Function* find_function(std::string_view name);

}  // namespace kamscan::formula
