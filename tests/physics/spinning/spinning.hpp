#pragma once

#include <fmt/format.h>

#include "support/jobs.hpp"

namespace kamscan::testing {

class Spinning : public OnDevice {
 protected:
  void SetUp() override {
    KAMSCAN_NEEDS_MODEL("spinning-schwarzschild");
    KAMSCAN_NEEDS_MODEL("spinning-kerr");
    OnDevice::SetUp();
  }
};

/// Rows without angles are starts in Schwarzschild.
inline bool is_kerr(const ReferenceRow& row) {
  return row.cells.contains("alpha_deg") && !row.text("alpha_deg").empty();
}

/// The model and the quantities of a reference row, apart from r and P_r.
inline std::string system_of(const ReferenceRow& row) {
  const std::string integrals = fmt::format("E={} Jz={} S={}", row["E"], row["Jz"], row["S"]);
  if (!is_kerr(row)) return "spinning-schwarzschild " + integrals;
  return fmt::format("spinning-kerr a={} {} alpha_deg={} beta_deg={}", row["a"], integrals, row["alpha_deg"],
                     row["beta_deg"]);
}

}  // namespace kamscan::testing
