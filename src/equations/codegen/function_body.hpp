#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "equations/codegen/dynamics.hpp"

namespace kamscan::codegen {

/// Lays out the statements of a generated function. A compiler's time and memory grow faster than the length
/// of a function, so a long one is cut into parts, which pass values to each other in an array.
class FunctionBody {
 public:
  /// Each node comes after its operands. The `results` are read after the last statement.
  FunctionBody(std::vector<symbolic::NodePtr> nodes, const Exprs& results);

  [[nodiscard]] const std::vector<symbolic::NodePtr>& nodes() const { return nodes_; }
  /// C++ for the value of one of the nodes, once it has been computed.
  [[nodiscard]] std::string name(std::size_t index) const;
  /// The statements, from C++ that computes each node.
  [[nodiscard]] std::string text(const std::vector<std::string>& values) const;

 private:
  static constexpr int local = -1;

  std::vector<symbolic::NodePtr> nodes_;
  /// For each node, its place in the array, or `local`.
  std::vector<int> places_;
  int place_count_ = 0;
};

}  // namespace kamscan::codegen
