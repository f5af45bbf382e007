#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "equations/formula/entry.hpp"
#include "equations/symbolic/expr.hpp"

namespace kamscan::formula {

struct Parameter {
  std::string name;
  double fallback = 0;
  /// Expr::variable(name).
  symbolic::Expr variable;
};

/// What all kinds of formula file share. A kind reads its own keys from `root()`, and its formulas through a
/// Scope (formula/scope.hpp):
///
///     file.require_kind({"metric"});
///     file.allow_only({"coordinates", "metric"});
///     Scope scope(file, {{"r", r}, {"theta", theta}});
///     const Expr tt = scope.formula(file.root().at("metric").at("tt"));
///
/// Every fault is an InputError that shows the line.
class FormulaFile {
 public:
  static FormulaFile read(const std::filesystem::path& path);
  /// `origin` names the text in messages.
  static FormulaFile parse(std::string_view text, const std::string& origin);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::string& origin() const { return source_->origin; }
  [[nodiscard]] const Entry& root() const { return root_; }
  [[nodiscard]] const std::string& kind() const { return root_.at("kind").text(); }
  /// In the order of the file.
  [[nodiscard]] const std::vector<Parameter>& parameters() const { return parameters_; }

  void require_kind(const std::vector<std::string>& kinds) const;
  /// Refuses top-level keys other than `keys` and the shared ones: kind, parameters, define.
  void allow_only(std::vector<std::string> keys) const;
  /// Refuses parameters that would hide other quantities of the command line, such as E and Lz.
  void reserve(const std::vector<std::string>& names) const;

 private:
  FormulaFile(std::string text, const std::string& origin);

  std::string text_;
  std::shared_ptr<const Source> source_;
  Entry root_;
  std::vector<Parameter> parameters_;
};

/// Why `name` cannot name a variable, a parameter or a definition; empty if it can.
std::string error_in_name(const std::string& name);

/// A list of distinct names, such as the coordinates of a kind that lets the user choose them.
std::vector<std::string> read_names(const Entry& list);

}  // namespace kamscan::formula
