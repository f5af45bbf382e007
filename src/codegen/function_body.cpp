#include "codegen/function_body.hpp"

#include <fmt/core.h>

#include <unordered_map>
#include <utility>

namespace kamscan::codegen {
namespace {

constexpr std::size_t longest_whole_function = 2000;
constexpr std::size_t part_length = 200;

}  // namespace

FunctionBody::FunctionBody(std::vector<symbolic::NodePtr> nodes, const Exprs& results)
    : nodes_(std::move(nodes)), places_(nodes_.size(), local) {
  if (nodes_.size() <= longest_whole_function) return;
  std::unordered_map<symbolic::NodePtr, std::size_t> index;
  const auto read = [&](const symbolic::NodePtr& node, std::size_t part) {
    const auto found = index.find(node);
    if (found != index.end() && found->second / part_length != part && places_[found->second] == local)
      places_[found->second] = place_count_++;
  };
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    read(nodes_[i]->left, i / part_length);
    read(nodes_[i]->right, i / part_length);
    index.emplace(nodes_[i], i);
  }
  for (const Expr& result : results) read(result.node(), nodes_.size());
}

std::string FunctionBody::name(std::size_t index) const {
  return places_[index] == local ? fmt::format("t{}", index) : fmt::format("w[{}]", places_[index]);
}

std::string FunctionBody::text(const std::vector<std::string>& values) const {
  const bool in_parts = place_count_ > 0;
  std::string text = in_parts ? fmt::format("    T w[{}];\n", place_count_) : "";
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (in_parts && i % part_length == 0) text += "    [=](T* __restrict w) KAMSCAN_PART {\n";
    text += fmt::format("    {}{} = {};\n", places_[i] == local ? "const T " : "", name(i), values[i]);
    if (in_parts && ((i + 1) % part_length == 0 || i + 1 == values.size())) text += "    }(w);\n";
  }
  return text;
}

}  // namespace kamscan::codegen
