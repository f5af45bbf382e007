#include "equations/formula/scope.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace kamscan::formula {
namespace {

/// A definition that waits for those that it mentions.
struct PendingDefinition {
  const Entry* entry = nullptr;
  std::vector<Token> tokens;
  std::size_t next = 0;
};

PendingDefinition begin_definition(const Entry& entry) {
  try {
    return {&entry, entry.is_text() ? tokenize(entry.text()) : std::vector<Token>{}};
  } catch (const FormulaError& error) {
    entry.fail(error);
  }
}

[[noreturn]] void fail_with_cycle(const std::vector<PendingDefinition>& chain, const Token& mention) {
  constexpr std::ptrdiff_t most_shown = 12;
  const auto first = std::find_if(chain.begin(), chain.end(),
                                  [&](const auto& link) { return link.entry->key() == mention.text; });
  std::string cycle;
  for (auto link = first; link != chain.end() && link - first <= most_shown; ++link) {
    cycle += (link - first < most_shown ? link->entry->key() : "...") + " -> ";
  }
  chain.back().entry->fail(FormulaError(
      mention.offset, fmt::format("'{0}' is defined in terms of itself: {1}{0}", mention.text, cycle)));
}

}  // namespace

Scope::Scope(const FormulaFile& file, Names variables) : names_(std::move(variables)) {
  for (const Parameter& parameter : file.parameters()) {
    require_unused(file.root().at("parameters").at(parameter.name));
    names_.emplace(parameter.name, parameter.variable);
  }
  if (const Entry* table = file.root().find("define")) define_all(table->members());
}

void Scope::require_unused(const Entry& entry) const {
  if (const std::string why = error_in_name(entry.key()); !why.empty()) entry.fail_at_key(why);
  if (names_.contains(entry.key())) {
    entry.fail_at_key(
        fmt::format("'{}' is already a variable or a parameter; choose another name", entry.key()));
  }
}

// Depth first with a stack of its own, since a chain of definitions may be as long as the file.
void Scope::define_all(const std::vector<Entry>& definitions) {
  std::map<std::string_view, const Entry*> unfinished;
  for (const Entry& entry : definitions) {
    require_unused(entry);
    unfinished.emplace(entry.key(), &entry);
    names_.emplace(entry.key(), 0);  // known from the outset, so that a misspelling of it gets a suggestion
  }
  std::set<const Entry*> begun;
  for (const Entry& definition : definitions) {
    if (!begun.insert(&definition).second) continue;
    std::vector<PendingDefinition> chain{begin_definition(definition)};
    while (!chain.empty()) {
      PendingDefinition& last = chain.back();
      if (last.next == last.tokens.size()) {
        names_[last.entry->key()] = formula(*last.entry);
        unfinished.erase(last.entry->key());
        chain.pop_back();
        continue;
      }
      const Token token = last.tokens[last.next++];
      const auto* meant = token.type == TokenType::name ? find_name(token.text, names_) : nullptr;
      const auto needed = meant ? unfinished.find(meant->first) : unfinished.end();
      if (needed == unfinished.end()) continue;
      if (!begun.insert(needed->second).second)
        fail_with_cycle(chain, {token.type, meant->first, token.offset});
      chain.push_back(begin_definition(*needed->second));
    }
  }
}

}  // namespace kamscan::formula
