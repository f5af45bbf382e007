#pragma once

#include "equations/formula/formula_file.hpp"
#include "equations/formula/parser.hpp"

namespace kamscan::formula {

/// The names that a file's formulas may use: the variables of its kind, its parameters and its definitions.
class Scope {
 public:
  /// Reads all of [define], whether it is used or not. A variable may stand for any expression.
  Scope(const FormulaFile& file, Names variables);

  /// The formula with every definition written out.
  symbolic::Expr formula(const Entry& entry) { return entry.formula(names_, budget_); }

 private:
  void require_unused(const Entry& entry) const;
  void define_all(const std::vector<Entry>& definitions);

  Names names_;
  Budget budget_;
};

}  // namespace kamscan::formula
