#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "equations/symbolic/expr.hpp"

namespace kamscan::codegen {

/// Writes the powers of one function. x^(n - 1) and x^(n - 2), which derivatives bring, are written through
/// x^n, so that the compiler finds one exponential for all three.
class Powers {
 public:
  using Names = std::unordered_map<symbolic::NodePtr, std::string>;
  /// `given` names what the function reads from arrays.
  Powers(const std::vector<symbolic::NodePtr>& nodes, const Names& given);

  /// C++ for a power, from that for its base and its exponent.
  [[nodiscard]] std::string call(const symbolic::NodePtr& power, const std::string& base,
                                 const std::string& exponent) const;

 private:
  struct Higher {
    symbolic::NodePtr power;
    std::string exponent;
  };
  /// For a power, the one whose derivative it is.
  std::unordered_map<symbolic::NodePtr, Higher> higher_;
};

}  // namespace kamscan::codegen
