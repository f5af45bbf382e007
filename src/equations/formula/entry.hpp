#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "equations/formula/parser.hpp"
#include "equations/formula/source.hpp"

namespace kamscan::formula {

/// A value of a TOML file that knows where it stands. An accessor that meets the wrong type or a missing key
/// throws an InputError that points there.
class Entry {
 public:
  /// The file's top-level table.
  static Entry parse(const std::shared_ptr<const Source>& source);

  /// Its key; for an item of a list, the list's.
  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] bool is_table() const { return type_ == Type::table; }
  [[nodiscard]] bool is_list() const { return type_ == Type::list; }
  [[nodiscard]] bool is_text() const { return type_ == Type::text; }

  /// The members of a table, in the order of the file.
  [[nodiscard]] const std::vector<Entry>& members() const;
  /// Null if the table has no such key.
  [[nodiscard]] const Entry* find(std::string_view key) const;
  [[nodiscard]] const Entry& at(std::string_view key) const;
  /// Refuses any other key, with a suggestion.
  void allow_only(const std::vector<std::string>& keys) const;

  [[nodiscard]] const std::vector<Entry>& items() const;
  /// A list of exactly `count` items; `each` completes "one for each ..." in the message.
  [[nodiscard]] const std::vector<Entry>& items(std::size_t count, std::string_view each) const;
  [[nodiscard]] std::vector<std::string> strings() const;

  [[nodiscard]] const std::string& text() const;
  /// The index of the text among `choices`.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;
  /// A finite number, or a formula of constants such as "pi/2".
  [[nodiscard]] double number() const;
  /// A formula in quotes, or a bare number. Scope::formula supplies the arguments.
  [[nodiscard]] symbolic::Expr formula(const Names& names, Budget& budget) const;

  /// These throw InputError, pointing at the value, at its key, and into its text.
  [[noreturn]] void fail(std::string_view message) const;
  [[noreturn]] void fail_at_key(std::string_view message) const;
  [[noreturn]] void fail(const FormulaError& error) const;

 private:
  friend struct EntryBuilder;
  enum class Type : std::uint8_t { table, list, text, number, other };
  void require(Type type, std::string_view form) const;

  std::shared_ptr<const Source> source_;
  Type type_ = Type::other;
  std::string key_;
  Position key_position_;
  Position position_;
  std::string text_;
  double number_ = 0;
  std::vector<Entry> children_;
};

}  // namespace kamscan::formula
