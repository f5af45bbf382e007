#include "equations/codegen/function_body.hpp"

#include <fmt/core.h>

#include <unordered_map>
#include <utility>

#include "base/lists.hpp"

namespace kamscan::codegen {
namespace {

/// Beyond this, most values would not stay in registers anyway.
constexpr std::size_t longest_whole_function = 3000;
constexpr std::size_t part_length = 200;

}  // namespace

FunctionBody::FunctionBody(std::vector<symbolic::NodePtr> nodes, const Exprs& results)
    : nodes_(std::move(nodes)), places_(nodes_.size(), local) {
  if (nodes_.size() <= longest_whole_function) return;
  const std::size_t parts = (nodes_.size() + part_length - 1) / part_length;
  std::unordered_map<symbolic::NodePtr, std::size_t> last_reader;
  for (std::size_t i = 0; i < nodes_.size(); ++i)
    last_reader[nodes_[i]->left] = last_reader[nodes_[i]->right] = i / part_length;
  for (const Expr& result : results) last_reader[result.node()] = parts;

  // A place is used again after the last part that reads it, which keeps the array in the processor's cache.
  std::vector<std::vector<int>> freed_after(parts + 1);
  std::vector<int> vacant;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const std::size_t part = i / part_length;
    if (part > 0 && i % part_length == 0) append(vacant, freed_after[part - 1]);
    const std::size_t last = last_reader.at(nodes_[i]);
    if (last == part) continue;
    if (vacant.empty()) vacant.push_back(place_count_++);
    places_[i] = vacant.back();
    vacant.pop_back();
    freed_after[last].push_back(places_[i]);
  }
}

std::string FunctionBody::name(std::size_t index) const {
  return places_[index] == local ? fmt::format("t{}", index) : fmt::format("w[{}]", places_[index]);
}

std::string FunctionBody::text(const std::vector<std::string>& values) const {
  const bool in_parts = place_count_ > 0;
  std::string text = in_parts ? fmt::format("    T shared[{}];\n", place_count_) : "";
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (in_parts && i % part_length == 0) text += "    [=](T* __restrict w) KAMSCAN_PART {\n";
    text += fmt::format("    {}{} = {};\n", places_[i] == local ? "const T " : "", name(i), values[i]);
    if (in_parts && ((i + 1) % part_length == 0 || i + 1 == values.size())) text += "    }(shared);\n";
  }
  return in_parts ? text + "    const T* w = shared;\n" : text;
}

}  // namespace kamscan::codegen
