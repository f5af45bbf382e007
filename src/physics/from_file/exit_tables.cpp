#include "physics/from_file/exit_tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "equations/formula/lexer.hpp"

namespace kamscan::user_models {

std::vector<Exit> read_exits(const formula::FormulaFile& file, const Exprs& variables,
                             const std::function<Expr(const formula::Entry&)>& formula) {
  // Each costs time in every step.
  constexpr std::size_t most_exits = 16;
  std::vector<Exit> exits;
  for (const Status status : {Status::plunged, Status::escaped}) {
    const formula::Entry* table = file.root().find(status == Status::plunged ? "plunge" : "escape");
    if (table == nullptr) continue;
    file.reserve({"exit"});
    if (table->members().empty())
      table->fail_at_key("this table is empty; give it a line such as name = \"formula\", or remove it");
    for (const formula::Entry& entry : table->members()) {
      const std::string& name = entry.key();
      if (!formula::is_name(name)) entry.fail_at_key(formula::error_in_name(name));
      if (name == "none" || std::ranges::count(exits, name, &Exit::name) > 0)
        entry.fail_at_key(
            fmt::format("'{}' already is a value of the column exit; choose another name", name));
      if (exits.size() == most_exits)
        entry.fail_at_key(fmt::format("there are more than {} exits; join some of them", most_exits));
      const Expr value = formula(entry);
      if (std::ranges::none_of(variables, [&](const Expr& each) { return depends_on(value, each); })) {
        entry.fail(fmt::format(
            "'{}' does not change along an orbit; write a formula of the coordinates that is positive until "
            "the orbit ends",
            name));
      }
      exits.push_back(
          {name, status, status == Status::plunged ? value - Limits::inner_margin_symbol() : value});
    }
  }
  return exits;
}

}  // namespace kamscan::user_models
