#include "equations/symbolic/tape.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <unordered_map>

#include "equations/symbolic/function_value.hpp"

namespace kamscan::symbolic {

Tape::Tape(std::span<const Expr> inputs, std::span<const Expr> outputs) : input_count_(inputs.size()) {
  std::unordered_map<const Node*, std::uint32_t> slot{{Expr(1).node().get(), 0}, {nullptr, 0}};
  std::uint32_t next = 1;
  for (const Expr& input : inputs) slot[input.node().get()] = next++;
  for (const NodePtr& node : topological_order(outputs, inputs)) {
    if (slot.contains(node.get())) continue;
    if (node->op == Op::variable) throw std::logic_error("the variable " + node->name + " is not an input");
    instructions_.push_back({node->op, slot.at(node->left.get()), slot.at(node->right.get()), node->factor});
    slot[node.get()] = next++;
  }
  for (const Expr& output : outputs) outputs_.push_back({slot.at(output.node().get()), output.coefficient()});
}

template <std::size_t Width>
void Tape::execute(double* slots) const {
  std::fill_n(slots, Width, 1.0);
  double* target = slots + (1 + input_count_) * Width;
  for (const Instruction& instruction : instructions_) {
    const double* left = slots + instruction.left * Width;
    const double* right = slots + instruction.right * Width;
    std::array<double, Width> value{};
    if (instruction.op == Op::add) {
      for (std::size_t i = 0; i < Width; ++i) value[i] = left[i] + instruction.factor * right[i];
    } else if (instruction.op == Op::multiply) {
      for (std::size_t i = 0; i < Width; ++i) value[i] = left[i] * right[i];
    } else if (instruction.op == Op::power) {
      for (std::size_t i = 0; i < Width; ++i) value[i] = std::pow(instruction.factor * left[i], right[i]);
    } else {
      for (std::size_t i = 0; i < Width; ++i) value[i] = apply(instruction.op, instruction.factor * left[i]);
    }
    target = std::copy(value.begin(), value.end(), target);
  }
}

void Tape::evaluate(std::span<const double> inputs, std::span<double> outputs) const {
  if (inputs.size() != input_count_ || outputs.size() != outputs_.size()) {
    throw std::logic_error("a tape was given the wrong number of values");
  }
  thread_local std::vector<double> slots;
  slots.resize(std::max(slots.size(), 1 + input_count_ + instructions_.size()));
  std::copy(inputs.begin(), inputs.end(), slots.begin() + 1);
  execute<1>(slots.data());
  for (std::size_t k = 0; k < outputs.size(); ++k)
    outputs[k] = outputs_[k].coefficient * slots[outputs_[k].slot];
}

std::vector<double> Tape::operator()(std::span<const double> inputs) const {
  std::vector<double> outputs(outputs_.size());
  evaluate(inputs, outputs);
  return outputs;
}

std::vector<std::vector<double>> Tape::sweep(std::span<const double> inputs,
                                             std::span<const double> values) const {
  return sweep(inputs, std::array{values});
}

std::vector<std::vector<double>> Tape::sweep(std::span<const double> inputs,
                                             std::span<const std::span<const double>> columns) const {
  constexpr std::size_t width = 8;
  if (columns.empty() || inputs.size() + columns.size() != input_count_)
    throw std::logic_error("a sweep was given the wrong number of values");
  std::vector<double> slots((1 + input_count_ + instructions_.size()) * width);
  for (std::size_t k = 0; k < inputs.size(); ++k) std::fill_n(&slots[(1 + k) * width], width, inputs[k]);
  const std::size_t length = columns.front().size();
  std::vector<std::vector<double>> results(outputs_.size(), std::vector<double>(length));
  for (std::size_t first = 0; first < length; first += width) {
    const std::size_t count = std::min(width, length - first);
    for (std::size_t k = 0; k < columns.size(); ++k)
      std::copy_n(&columns[k][first], count, &slots[(1 + inputs.size() + k) * width]);
    execute<width>(slots.data());
    for (std::size_t k = 0; k < outputs_.size(); ++k) {
      for (std::size_t i = 0; i < count; ++i) {
        results[k][first + i] = outputs_[k].coefficient * slots[outputs_[k].slot * width + i];
      }
    }
  }
  return results;
}

std::vector<Tape::Precise> Tape::precisely(std::span<const double> inputs) const {
  if (inputs.size() != input_count_) throw std::logic_error("a tape was given the wrong number of values");
  constexpr long double half_ulp = 0x1p-53;
  std::vector<Precise> slots(1 + input_count_ + instructions_.size());
  std::size_t next = 1;
  for (const double input : inputs) slots[next++].value = input;
  for (const auto& [op, left_slot, right_slot, factor] : instructions_) {
    const Precise& left = slots[left_slot];
    const Precise& right = slots[right_slot];
    Precise& result = slots[next++];
    if (op == Op::add) {
      const long double term = factor * right.value;
      result = {left.value + term,
                left.rounding + std::abs(factor) * right.rounding + half_ulp * std::abs(term)};
    } else if (op == Op::multiply) {
      result = {left.value * right.value,
                left.rounding * std::abs(right.value) + right.rounding * std::abs(left.value)};
    } else {
      const auto function = [&, kind = op](long double x) {
        return kind == Op::power ? std::pow(x, right.value) : function_value(kind, x);
      };
      const long double x = factor * left.value;
      result.value = function(x);
      result.rounding =
          std::abs(function(x + std::abs(factor) * left.rounding + half_ulp * std::abs(x)) - result.value);
    }
    result.rounding += half_ulp * std::abs(result.value);
  }
  std::vector<Precise> outputs;
  outputs.reserve(outputs_.size());
  for (const auto& [slot, coefficient] : outputs_) {
    const long double value = coefficient * slots[slot].value;
    outputs.push_back({value, std::abs(coefficient) * slots[slot].rounding + half_ulp * std::abs(value)});
  }
  return outputs;
}

}  // namespace kamscan::symbolic
