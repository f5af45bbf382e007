#pragma once

#include <cstddef>

/// What a formula file may hold. docs/formula-syntax.md states the same figures.
namespace kamscan::formula::limits {

inline constexpr std::size_t file_bytes = 256UL * 1024;
/// Brackets, signs and exponents within one another, in a formula.
inline constexpr int formula_nesting = 100;
/// Distinct operations in all formulas of a file, with definitions and powers written out.
inline constexpr std::size_t operations = 20000;
inline constexpr std::size_t parameters = 64;
inline constexpr std::size_t name_bytes = 64;

}  // namespace kamscan::formula::limits
