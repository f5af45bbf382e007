#pragma once

#include <fmt/format.h>

#include "support/jobs.hpp"

namespace kamscan::testing {

/// Compares scans of one model with its rows of crossings.csv and rotation.csv.
class ReferenceChecks : public OnDevice {
 protected:
  static std::string start_of(const ReferenceRow& row) {
    return fmt::format("scan {} {} rho={} rhodot={} --tolerance=1e-13", row.text("model"),
                       row.text("parameters"), row.text("rho0"), row.text("rhodot0"));
  }

  static void check_crossings(const std::string& model) {
    int checked = 0;
    for (const ReferenceRow& row : reference("crossings.csv")) {
      if (row.text("model") != model) continue;
      SCOPED_TRACE(start_of(row) + ", crossing " + row.text("n"));
      const Result result =
          run(start_of(row) + " --centre=10 --sections --frequencies --crossings=" + row.text("n"));
      const auto last = [&](const char* name) { return result.column(name, "sections").back(); };
      for (const char* name : {"tau", "t", "phi", "rho"})
        EXPECT_NEAR(last(name) / row[name], 1, 1e-9) << name;
      EXPECT_NEAR(last("rhodot"), row["rhodot"], 1e-9);
      EXPECT_NEAR(last("log_growth"), row["log_growth"], 1e-4);
      ++checked;
    }
    EXPECT_GE(checked, 3);
  }

  static void check_rotation(const std::string& model) {
    int checked = 0;
    for (const ReferenceRow& row : reference("rotation.csv")) {
      if (row.text("model") != model) continue;
      const Result result = run(start_of(row) + " --no-chaos --crossings=1500");
      EXPECT_NEAR(result.column("rotation_number")[0], row["rotation_number"], 10 * row["uncertainty"])
          << start_of(row);
      ++checked;
    }
    EXPECT_GE(checked, 1);
  }
};

}  // namespace kamscan::testing
