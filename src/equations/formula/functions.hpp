#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "equations/symbolic/expr.hpp"

namespace kamscan::formula {

struct Function {
  std::string_view name;
  /// Throws std::domain_error, with the reason, for arguments that it cannot take.
  symbolic::Expr (*build)(const symbolic::Exprs& arguments);
  std::size_t least_arguments = 1;
  std::size_t most_arguments = least_arguments;
};

/// Each under its usual name.
std::span<const Function> functions();

/// Also by the names of Mathematica and of papers, such as ArcSinh and arsinh. Null if there is none.
const Function* find_function(std::string_view name);

/// Whether a file may not give this name to anything of its own. Other names of functions give way to the
/// file's, so that adding a function changes the meaning of no file.
bool is_reserved_function(std::string_view name);

}  // namespace kamscan::formula
