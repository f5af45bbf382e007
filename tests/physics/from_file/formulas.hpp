#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <string>

#include "physics/open_model.hpp"
#include "support/complaint.hpp"
#include "support/jobs.hpp"
#include "support/process.hpp"

namespace kamscan::testing {

using ::testing::HasSubstr;

inline const int cache_is_private = setenv("KAMSCAN_CACHE", shared_cache().c_str(), 1);

/// Runs a command line on the CPU. `formula` stands in for the file that it names.
inline Result run_line(const std::string& line, const std::string& formula = {}) {
  Job job = job_of(line + " --device=cpu");
  job.formula = formula;
  return run(job);
}

inline std::string edited(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

inline std::unique_ptr<Model> model_of(const std::string& formula) {
  return open_model(
      Job{.command = "scan", .model = "file.toml", .quantities = {}, .options = {}, .formula = formula});
}

inline std::string fault_of(const std::string& formula) {
  return complaint([&] { model_of(formula); });
}

}  // namespace kamscan::testing
