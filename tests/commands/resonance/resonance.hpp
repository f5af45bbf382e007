#pragma once

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "physics/from_file/formulas.hpp"

namespace kamscan::testing {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::IsNan;

inline const std::string far_from_kerr = "msm a=0.999 b=2.1 E=0.97 Lz=3";

inline std::string refusal_of(const std::string& line) {
  return complaint([&] { run_line(line); });
}

inline const std::string& summary_of(const Result& result) { return result.attributes.at("summary"); }

/// The row whose column is nearest to the value.
inline std::size_t nearest_row(const Result& result, const std::string& name, double value) {
  const std::vector<double> column = result.column(name);
  return std::ranges::min_element(column, {}, [&](double x) { return std::abs(x - value); }) - column.begin();
}

}  // namespace kamscan::testing
