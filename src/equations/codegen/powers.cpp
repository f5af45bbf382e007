#include "equations/codegen/powers.hpp"

#include <fmt/core.h>

#include "equations/symbolic/derivative.hpp"

namespace kamscan::codegen {

Powers::Powers(const std::vector<symbolic::NodePtr>& nodes, const Names& given) {
  for (const symbolic::NodePtr& node : nodes) {
    if (node->op == symbolic::Op::power && given.contains(node->right))
      higher_.emplace(lowered_power(*node).node(), Higher{node, given.at(node->right)});
  }
}

std::string Powers::call(const symbolic::NodePtr& power, const std::string& base,
                         const std::string& exponent) const {
  std::string highest = exponent;
  int steps = 0;
  for (auto up = higher_.find(power); up != higher_.end(); up = higher_.find(up->second.power)) {
    highest = up->second.exponent;
    ++steps;
  }
  return fmt::format("power<T, {}>({}, {}, {})", steps, base, exponent, highest);
}

}  // namespace kamscan::codegen
