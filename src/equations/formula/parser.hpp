#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <unordered_set>

#include "equations/formula/lexer.hpp"
#include "equations/symbolic/expr.hpp"

namespace kamscan::formula {

/// What each name in a formula stands for.
using Names = std::map<std::string, symbolic::Expr, std::less<>>;

/// Counts the distinct operations of all formulas that are parsed with it.
class Budget {
 public:
  /// Throws FormulaError at `offset` if the limit is passed or a constant in `value` is not finite.
  void admit(const symbolic::Expr& value, std::size_t offset);

 private:
  std::unordered_set<symbolic::NodePtr> seen_;
};

/// Throws FormulaError.
symbolic::Expr parse_formula(std::string_view formula, const Names& names, Budget& budget);
symbolic::Expr parse_formula(std::string_view formula, const Names& names = {});

/// What a name in a formula refers to: the one of `names` that is spelt so, or else, unless it is a function
/// or a constant, the only one with its `common_spelling`. Null if there is none.
const Names::value_type* find_name(std::string_view name, const Names& names);

/// Whether `name` is kept for a function or a constant.
bool is_built_in(std::string_view name);

}  // namespace kamscan::formula
