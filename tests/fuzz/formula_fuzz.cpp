// Any bytes, as a formula and as a formula file, either give finite expressions or are refused by message.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "equations/formula/scope.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/tape.hpp"
#include "kamscan/error.hpp"

namespace {

using kamscan::formula::Entry;
using kamscan::formula::FormulaFile;
using kamscan::formula::Scope;
using kamscan::symbolic::Expr;
using kamscan::symbolic::Exprs;

void evaluate_with_gradient(const Expr& value, const Exprs& inputs) {
  if (!std::isfinite(value.coefficient())) std::abort();
  const kamscan::symbolic::Tape tape(inputs, gradient(value, inputs));
  static_cast<void>(tape(std::vector<double>(inputs.size(), 0.5)));
}

void read_every_formula(const Entry& entry, Scope& scope, const Exprs& inputs) {
  if (!entry.is_table() && !entry.is_list()) return evaluate_with_gradient(scope.formula(entry), inputs);
  for (const Entry& child : entry.is_table() ? entry.members() : entry.items()) {
    if (child.key() != "kind") read_every_formula(child, scope, inputs);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  Exprs inputs{Expr::variable("r"), Expr::variable("theta")};
  const kamscan::formula::Names variables{{"r", inputs[0]}, {"theta", inputs[1]}};
  try {
    evaluate_with_gradient(kamscan::formula::parse_formula(text, variables), inputs);
  } catch (const kamscan::formula::FormulaError& error) {
    if (error.offset() > size) std::abort();
  }
  try {
    // The heading spares the fuzzer from having to find it.
    const FormulaFile file = FormulaFile::parse("kind = 'fuzz'\n" + text, "fuzz.toml");
    for (const auto& parameter : file.parameters()) inputs.push_back(parameter.variable);
    Scope scope(file, variables);
    read_every_formula(file.root(), scope, inputs);
  } catch (const kamscan::InputError& error) {
    if (*error.what() == '\0') std::abort();
  }
  return 0;
}
