#include "equations/formula/entry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/parse/suggest.hpp"
#include "base/text.hpp"

namespace kamscan::formula {
namespace {

std::string guess_or_list(std::string_view word, const std::vector<std::string>& valid) {
  if (const auto guess = nearest_name(word, valid)) return fmt::format("did you mean '{}'?", *guess);
  return fmt::format("use one of {}", fmt::join(valid, ", "));
}

}  // namespace

void Entry::require(Type type, std::string_view form) const {
  if (type_ != type) fail(fmt::format("'{}' needs {} here", key_, form));
}

const std::vector<Entry>& Entry::members() const {
  require(Type::table, "a table");
  return children_;
}

const Entry* Entry::find(std::string_view key) const {
  const Entry* found = nullptr;
  for (const Entry& member : members()) {
    // The top level holds keywords. Below it are the user's names, in which case matters.
    if (member.key_ != key && !(key_.empty() && lower_case(member.key_) == key)) continue;
    if (found != nullptr) member.fail_at_key(fmt::format("'{}' is given twice; remove one", key));
    found = &member;
  }
  return found;
}

const Entry& Entry::at(std::string_view key) const {
  if (const Entry* member = find(key)) return *member;
  // A line that is added at the end of a file lands in its last table.
  for (const Entry& member : children_) {
    if (const Entry* stray = key_.empty() && member.is_table() ? member.find(key) : nullptr) {
      stray->fail_at_key(fmt::format("'{}' stands in [{}]; move it above the first table", key, member.key_));
    }
  }
  fail(key_.empty() ? fmt::format("the file lacks '{}'", key) : fmt::format("[{}] lacks '{}'", key_, key));
}

void Entry::allow_only(const std::vector<std::string>& keys) const {
  for (const Entry& member : members()) {
    if (std::ranges::any_of(keys, [&](const std::string& key) { return find(key) == &member; })) continue;
    member.fail_at_key(fmt::format("unknown key '{}'; {}", member.key_, guess_or_list(member.key_, keys)));
  }
}

const std::vector<Entry>& Entry::items() const {
  require(Type::list, "a list in square brackets");
  return children_;
}

const std::vector<Entry>& Entry::items(std::size_t count, std::string_view each) const {
  if (items().size() != count) {
    fail(fmt::format("'{}' needs one item for each {}: {}, not {}", key_, each, count, children_.size()));
  }
  return children_;
}

std::vector<std::string> Entry::strings() const {
  std::vector<std::string> texts;
  for (const Entry& item : items()) texts.push_back(item.text());
  return texts;
}

const std::string& Entry::text() const {
  require(Type::text, "text in quotes");
  return text_;
}

std::size_t Entry::choice(const std::vector<std::string>& choices) const {
  const auto found = std::find(choices.begin(), choices.end(), match_name(text(), choices).value_or(text()));
  if (found == choices.end()) {
    fail(fmt::format("'{}' cannot be '{}' here; {}", key_, text_, guess_or_list(text_, choices)));
  }
  return static_cast<std::size_t>(found - choices.begin());
}

double Entry::number() const {
  if (!is_text()) require(Type::number, "a number");
  Budget budget;
  return formula({}, budget).coefficient();
}

symbolic::Expr Entry::formula(const Names& names, Budget& budget) const {
  if (type_ == Type::number) {
    if (!std::isfinite(number_)) fail(fmt::format("'{}' needs a finite number here", key_));
    return number_;
  }
  require(Type::text, "a formula in quotes");
  try {
    return parse_formula(text_, names, budget);
  } catch (const FormulaError& error) {
    fail(error);
  }
}

void Entry::fail(std::string_view message) const { source_->fail(source_->offset_of(position_), message); }

void Entry::fail_at_key(std::string_view message) const {
  source_->fail(source_->offset_of(key_position_), message);
}

void Entry::fail(const FormulaError& error) const {
  source_->fail(source_->offset_in_string(source_->offset_of(position_), error.offset()), error.what());
}

}  // namespace kamscan::formula
