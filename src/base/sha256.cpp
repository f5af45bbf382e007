#include "base/sha256.hpp"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace kamscan {
namespace {

using HashState = std::array<std::uint32_t, 8>;
constexpr std::size_t hash_block_bytes = 64;

/// The standard's constants: the first 32 bits after the point of the roots of the first primes.
template <std::size_t Count>
std::array<std::uint32_t, Count> root_fractions(long double degree) {
  std::array<std::uint32_t, Count> fractions{};
  std::size_t found = 0;
  for (int number = 2; found < Count; ++number) {
    int divisor = 2;
    while (number % divisor != 0) ++divisor;
    if (divisor < number) continue;
    fractions[found++] = static_cast<std::uint32_t>(std::fmod(std::pow(number, 1 / degree), 1) * 0x1p32L);
  }
  return fractions;
}

void absorb_block(HashState& state, std::string_view block) {
  using std::rotr;
  static const std::array<std::uint32_t, 64> round_constants = root_fractions<64>(3);
  std::array<std::uint32_t, 64> w{};
  for (std::size_t i = 0; i < hash_block_bytes; ++i)
    w[i / 4] = w[i / 4] << 8U | static_cast<unsigned char>(block[i]);
  for (std::size_t i = 16; i < w.size(); ++i) {
    w[i] = w[i - 16] + (rotr(w[i - 15], 7) ^ rotr(w[i - 15], 18) ^ (w[i - 15] >> 3U)) + w[i - 7] +
           (rotr(w[i - 2], 17) ^ rotr(w[i - 2], 19) ^ (w[i - 2] >> 10U));
  }
  HashState mixed = state;
  for (std::size_t i = 0; i < w.size(); ++i) {
    const auto [a, b, c, d, e, f, g, h] = mixed;
    const std::uint32_t first =
        h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + ((e & f) ^ (~e & g)) + round_constants[i] + w[i];
    const std::uint32_t second = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    mixed = {first + second, a, b, c, d + first, e, f, g};
  }
  for (std::size_t i = 0; i < state.size(); ++i) state[i] += mixed[i];
}

}  // namespace

std::string sha256(std::string_view bytes) {
  const std::size_t whole_blocks = bytes.size() / hash_block_bytes * hash_block_bytes;
  std::string tail = std::string(bytes.substr(whole_blocks)) + '\x80';
  while (tail.size() % hash_block_bytes != hash_block_bytes - 8) tail += '\0';
  for (int shift = 56; shift >= 0; shift -= 8)
    tail += static_cast<char>(std::uint64_t{8} * bytes.size() >> shift);

  HashState state = root_fractions<8>(2);
  for (const std::string_view part : {bytes.substr(0, whole_blocks), std::string_view(tail)}) {
    for (std::size_t at = 0; at < part.size(); at += hash_block_bytes) absorb_block(state, part.substr(at));
  }
  return fmt::format("{:08x}", fmt::join(state, ""));
}

}  // namespace kamscan
