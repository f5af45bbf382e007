#include "equations/symbolic/tape.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstring>
#include <list>
#include <stdexcept>
#include <unordered_map>

#include "equations/symbolic/function_value.hpp"

namespace kamscan::symbolic {
namespace {

/// How many values a sweep takes through each instruction together.
constexpr std::size_t sweep_width = 8;

constexpr std::uint64_t last_input_bit = std::uint64_t{1} << 63U;

/// Of the other inputs. Some share a bit if there are very many.
std::uint64_t input_bit(std::size_t input) { return std::uint64_t{1} << input % 63; }

constexpr auto same_bits = [](double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
};

}  // namespace

Tape::Tape(std::span<const Expr> inputs, std::span<const Expr> outputs) : input_count_(inputs.size()) {
  std::unordered_map<const Node*, std::uint32_t> slot{{Expr(1).node().get(), 0}, {nullptr, 0}};
  std::uint32_t next = 1;
  for (const Expr& input : inputs) slot[input.node().get()] = next++;

  // Instructions go by the last input that they depend on, and then by depth, so that a processor can overlap
  // them.
  struct Place {
    std::uint32_t last_input = 0;
    std::uint32_t depth = 0;
    Op op = Op::one;
    auto operator<=>(const Place&) const = default;
  };
  std::unordered_map<const Node*, Place> places;
  for (const Expr& input : inputs) places[input.node().get()] = {slot.at(input.node().get())};
  std::vector<const Node*> nodes;
  for (const NodePtr& node : topological_order(outputs, inputs)) {
    if (slot.contains(node.get())) continue;
    if (node->op == Op::variable) throw std::logic_error("the variable " + node->name + " is not an input");
    const Place later = std::max(places[node->left.get()], places[node->right.get()]);
    places[node.get()] = {later.last_input, later.depth + 1, node->op};
    nodes.push_back(node.get());
  }
  std::ranges::stable_sort(nodes, {}, [&](const Node* node) { return places.at(node); });
  first_users_.assign(1 + input_count_, nodes.size());
  for (const Node* node : nodes) {
    for (std::uint32_t k = places.at(node).last_input; k > 0 && first_users_[k - 1] == nodes.size(); --k)
      first_users_[k - 1] = instructions_.size();
    instructions_.push_back({node->op, slot.at(node->left.get()), slot.at(node->right.get()), node->factor});
    slot[node] = next++;
  }
  for (const Expr& output : outputs) outputs_.push_back({slot.at(output.node().get()), output.coefficient()});

  static std::atomic<std::uint64_t> tapes_made = 0;
  serial_ = ++tapes_made;
  sources_ = {0};
  for (std::size_t k = 0; k < input_count_; ++k)
    sources_.push_back(k + 1 < input_count_ ? input_bit(k) : last_input_bit);
  for (const Instruction& instruction : instructions_)
    sources_.push_back(sources_[instruction.left] | sources_[instruction.right]);
}

template <std::size_t Width>
[[gnu::always_inline]] inline void Tape::execute(const Instruction& instruction, const double* left,
                                                 const double* right, double* target) {
  const double factor = instruction.factor;
  std::array<double, Width> value{};
  if (instruction.op == Op::multiply) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Width; ++i) value[i] = left[i] * right[i];
  } else if (instruction.op == Op::add) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Width; ++i) value[i] = left[i] + factor * right[i];
  } else if (instruction.op == Op::reciprocal) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Width; ++i) value[i] = 1 / (factor * left[i]);
  } else if (instruction.op == Op::power) {
    for (std::size_t i = 0; i < Width; ++i) value[i] = std::pow(factor * left[i], right[i]);
  } else {
    for (std::size_t i = 0; i < Width; ++i) value[i] = function_value(instruction.op, factor * left[i]);
  }
#pragma GCC unroll 8
  for (std::size_t i = 0; i < Width; ++i) target[i] = value[i];
}

template <std::size_t Width>
void Tape::execute(double* slots, std::size_t first) const {
  std::fill_n(slots, Width, 1.0);
  double* target = slots + (1 + input_count_ + first) * Width;
  for (const Instruction& instruction : std::span(instructions_).subspan(first)) {
    execute<Width>(instruction, slots + instruction.left * Width, slots + instruction.right * Width, target);
    target += Width;
  }
}

/// The slots of a sweep, kept for the next. Where each orbit has its own E and Lz, the metric along the line
/// stays the same, and it is most of the work. The results are bit for bit those of a fresh sweep.
class Tape::SweepMemory {
 public:
  /// None if these values are new, or if their slots would take too much room.
  static SweepMemory* of(const Tape& tape, std::span<const double> values) {
    constexpr std::size_t most_numbers = 1 << 21;
    if (values.size() < 2 * sweep_width || values.size() * tape.sources_.size() > most_numbers)
      return nullptr;
    // One tape may sweep a few values and many by turns.
    const std::pair<std::uint64_t, std::size_t> key(tape.serial_, std::bit_width(values.size()));
    thread_local std::list<SweepMemory> recent(6);
    const auto found = std::ranges::find(recent, key, &SweepMemory::key_);
    recent.splice(recent.begin(), recent, found != recent.end() ? found : std::prev(recent.end()));
    SweepMemory& memory = recent.front();
    if (memory.key_ == key && memory.values_.size() == values.size() &&
        std::memcmp(memory.values_.data(), values.data(), values.size_bytes()) == 0) {
      return &memory;
    }
    memory.key_ = key;
    memory.values_.assign(values.begin(), values.end());
    memory.starts_.clear();
    return nullptr;
  }

  void update(const Tape& tape, std::span<const double> inputs) {
    const bool is_fresh = starts_.empty();
    if (is_fresh) lay_out(tape);
    std::uint64_t changed = 0;
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      if (!same_bits(*at(1 + k), inputs[k])) changed |= input_bit(k);
      std::fill_n(at(1 + k), sweep_width, inputs[k]);
    }
    for (std::size_t i = 0; i < tape.instructions_.size(); ++i) {
      const std::size_t slot = 1 + tape.input_count_ + i;
      if (!is_fresh && (tape.sources_[slot] & changed) == 0) continue;
      const Instruction instruction = tape.instructions_[i];
      // With the operation as a constant, the loop is free of branches.
      if (instruction.op == Op::multiply) {
        compute(slot, {Op::multiply, instruction.left, instruction.right, instruction.factor});
      } else if (instruction.op == Op::add) {
        compute(slot, {Op::add, instruction.left, instruction.right, instruction.factor});
      } else {
        compute(slot, instruction);
      }
    }
  }

  [[nodiscard]] std::vector<double> values_of(const Output& output) {
    if (output.coefficient == 1 && step(output.slot) > 0)
      return {at(output.slot), at(output.slot) + values_.size()};
    std::vector<double> result(padded_size());
    const Instruction scaling{Op::multiply, 0, 0, 0};
    std::array<double, sweep_width> coefficient{};
    coefficient.fill(output.coefficient);
    const double* source = at(output.slot);
    const std::size_t source_step = step(output.slot);
    for (std::size_t first = 0; first < result.size(); first += sweep_width, source += source_step)
      execute<sweep_width>(scaling, coefficient.data(), source, &result[first]);
    result.resize(values_.size());
    return result;
  }

 private:
  [[gnu::always_inline]] void compute(std::size_t slot, const Instruction instruction) {
    const std::size_t left_step = step(instruction.left);
    const std::size_t right_step = step(instruction.right);
    const double* left = at(instruction.left);
    const double* right = at(instruction.right);
    for (double *target = at(slot), *end = at(slot + 1); target != end; target += sweep_width) {
      execute<sweep_width>(instruction, left, right, target);
      left += left_step;
      right += right_step;
    }
  }

  [[nodiscard]] std::size_t padded_size() const {
    return (values_.size() + sweep_width - 1) / sweep_width * sweep_width;
  }
  double* at(std::size_t slot) { return slots_.data() + starts_[slot]; }
  [[nodiscard]] std::size_t step(std::size_t slot) const {
    return starts_[slot + 1] - starts_[slot] > sweep_width ? sweep_width : 0;
  }

  /// A slot that does not depend on the swept input has a single block.
  void lay_out(const Tape& tape) {
    starts_ = {0};
    for (const std::uint64_t sources : tape.sources_)
      starts_.push_back(starts_.back() + ((sources & last_input_bit) != 0 ? padded_size() : sweep_width));
    slots_.assign(starts_.back(), 1.0);
    std::ranges::copy(values_, at(tape.input_count_));
  }

  std::pair<std::uint64_t, std::size_t> key_;
  std::vector<double> values_;
  std::vector<std::size_t> starts_;
  std::vector<double> slots_;
};

void Tape::evaluate(std::span<const double> inputs, std::span<double> outputs) const {
  if (inputs.size() != input_count_ || outputs.size() != outputs_.size()) {
    throw std::logic_error("a tape was given the wrong number of values");
  }
  // A thread keeps the slots of its recent tapes, and goes on from the first input that has changed.
  constexpr std::size_t remembered = 32;
  thread_local struct {
    std::array<std::uint64_t, remembered> serials{};
    std::array<std::vector<double>, remembered> slots;
    std::size_t replaced = 0;
  } recent;
  const std::size_t found = std::ranges::find(recent.serials, serial_) - recent.serials.begin();
  const std::size_t place = found < remembered ? found : recent.replaced++ % remembered;
  std::vector<double>& slots = recent.slots[place];
  std::size_t first = 0;
  if (found < remembered && !slots.empty()) {
    first = first_users_[std::ranges::mismatch(inputs, std::span(slots).subspan(1), same_bits).in1 -
                         inputs.begin()];
  } else {
    slots.resize(1 + input_count_ + instructions_.size());
    recent.serials[place] = serial_;
  }
  std::ranges::copy(inputs, slots.begin() + 1);
  execute<1>(slots.data(), first);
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
  SweepMemory* memory = inputs.size() + 1 == input_count_ ? SweepMemory::of(*this, values) : nullptr;
  if (memory == nullptr) return sweep(inputs, std::array{values});
  memory->update(*this, inputs);
  std::vector<std::vector<double>> results;
  results.reserve(outputs_.size());
  for (const Output& output : outputs_) results.push_back(memory->values_of(output));
  return results;
}

std::vector<std::vector<double>> Tape::sweep(std::span<const double> inputs,
                                             std::span<const std::span<const double>> columns) const {
  if (columns.empty() || inputs.size() + columns.size() != input_count_)
    throw std::logic_error("a sweep was given the wrong number of values");
  thread_local std::vector<double> slots;
  slots.resize(std::max(slots.size(), (1 + input_count_ + instructions_.size()) * sweep_width));
  for (std::size_t k = 0; k < inputs.size(); ++k)
    std::fill_n(&slots[(1 + k) * sweep_width], sweep_width, inputs[k]);
  const std::size_t length = columns.front().size();
  std::vector<std::vector<double>> results(outputs_.size(), std::vector<double>(length));
  for (std::size_t first = 0; first < length; first += sweep_width) {
    const std::size_t count = std::min(sweep_width, length - first);
    for (std::size_t k = 0; k < columns.size(); ++k)
      std::copy_n(&columns[k][first], count, &slots[(1 + inputs.size() + k) * sweep_width]);
    execute<sweep_width>(slots.data());
    for (std::size_t k = 0; k < outputs_.size(); ++k) {
      for (std::size_t i = 0; i < count; ++i) {
        results[k][first + i] = outputs_[k].coefficient * slots[outputs_[k].slot * sweep_width + i];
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
