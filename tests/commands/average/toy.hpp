#pragma once

#include <string>
#include <vector>

#include "kamscan/averaging.hpp"
#include "support/jobs.hpp"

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
  std::vector<ToyRow> rows;
  for (const testing::ReferenceRow& row : testing::reference("averaging_toy.csv")) {
    if (row.text("case") != wanted || row["eps"] < smallest || row["eps"] > largest) continue;
    rows.push_back({{row["eps"],
                     row["T"],
                     {row["j1_0"], row["j2_0"]},
                     {row["theta1_0"], row["theta2_0"]},
                     {{"s", row["s"]}}},
                    {row["T"] / row["eps"], {row["j1"], row["j2"]}, {row["theta1"], row["theta2"]}},
                    row["theta_accuracy"]});
  }
  return rows;
}

}  // namespace kamscan::averaging
