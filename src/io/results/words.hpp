#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kamscan/error.hpp"

// Checkpoints and messages between ranks are sequences of little-endian 64-bit words.
namespace kamscan {

static_assert(std::endian::native == std::endian::little);
constexpr std::size_t word_bytes = 8;

class Encoder {
 public:
  Encoder& word(std::uint64_t value) {
    bytes.append(reinterpret_cast<const char*>(&value), word_bytes);
    return *this;
  }
  Encoder& real(double value) { return word(std::bit_cast<std::uint64_t>(value)); }
  /// Its length in bytes, then the bytes, padded to whole words.
  Encoder& text(std::string_view value) {
    word(value.size()).bytes.append(value).append(-value.size() % word_bytes, '\0');
    return *this;
  }
  Encoder& reals(std::span<const double> values) {
    return text({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }
  /// Its length, then what `put` makes of each element.
  template <class Container, class Put>
  Encoder& list(const Container& elements, Put put) {
    word(elements.size());
    for (const auto& element : elements) put(element);
    return *this;
  }

  std::string bytes;
};

/// Reads what an Encoder wrote. Throws Failure at the end of the bytes.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {}

  std::uint64_t word() {
    std::uint64_t value = 0;
    std::memcpy(&value, take(word_bytes).data(), word_bytes);
    return value;
  }
  double real() { return std::bit_cast<double>(word()); }
  std::string text() { return std::string(view()); }
  std::string_view view() {
    const std::string_view value = take(word());
    take(-value.size() % word_bytes);
    return value;
  }
  std::vector<double> reals() {
    const std::string_view bytes = view();
    std::vector<double> values(bytes.size() / word_bytes);
    if (!values.empty()) std::memcpy(values.data(), bytes.data(), values.size() * word_bytes);
    return values;
  }
  template <class Get>
  std::vector<std::invoke_result_t<Get>> list(Get get) {
    std::vector<std::invoke_result_t<Get>> elements;
    for (std::uint64_t left = word(); left > 0; --left) elements.push_back(get());
    return elements;
  }

 private:
  std::string_view take(std::size_t count) {
    if (count > rest_.size())
      throw Failure("a record of a checkpoint or message is shorter than its content");
    const std::string_view front = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return front;
  }

  std::string_view rest_;
};

}  // namespace kamscan
