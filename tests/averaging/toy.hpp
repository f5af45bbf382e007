#pragma once

#include <algorithm>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "kamscan/averaging.hpp"

namespace kamscan::averaging {

inline constexpr const char* toy_path = "examples/averaging_toy.toml";

inline const System& toy() {
  static const System system = System::read(toy_path);
  return system;
}

struct ToyRow {
  Start start;
  State end;
  /// A bound on the error of the reference's angles.
  double accuracy = 0;
};

/// The rows of one case of the reference table with eps from `smallest` to `largest`.
inline std::vector<ToyRow> toy_rows(const std::string& wanted, double smallest, double largest = 1) {
  std::ifstream file("tests/data/averaging_toy.csv");
  std::vector<ToyRow> rows;
  for (std::string line; std::getline(file, line);) {
    std::replace(line.begin(), line.end(), ',', ' ');
    std::istringstream cells(line);
    std::string name;
    std::vector<double> v;
    cells >> name;
    for (double value = 0; cells >> value;) v.push_back(value);
    if (name != wanted || v[0] < smallest || v[0] > largest) continue;
    rows.push_back({{v[0], v[2], {v[3], v[4]}, {v[5], v[6]}, {{"s", v[1]}}},
                    {v[2] / v[0], {v[7], v[8]}, {v[9], v[10]}},
                    v[11]});
  }
  return rows;
}

}  // namespace kamscan::averaging
