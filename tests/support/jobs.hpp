#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "kamscan/catalogue.hpp"
#include "kamscan/error.hpp"
#include "kamscan/run.hpp"
#include "physics/builtin/builtin.hpp"
#include "support/complaint.hpp"

namespace kamscan::testing {

/// A job from a command line whose options are written as --flag or --name=value.
inline Job job_of(const std::string& line) {
  Job job;
  std::istringstream words(line);
  words >> job.command >> job.model;
  for (std::string word; words >> word;) {
    const std::size_t equals = word.find('=');
    const std::string name = word.substr(0, equals);
    if (!word.starts_with("--")) {
      job.quantities.push_back({name, Values::parse(word.substr(equals + 1), name)});
    } else if (equals == std::string::npos) {
      job.options[name.substr(2)] = true;
    } else {
      job.options[name.substr(2)] = word.substr(equals + 1);
    }
  }
  return job;
}

/// The same cases on the CPU and, if there is one, on a GPU.
class OnDevice : public ::testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    if (GetParam() == "cpu") return;
    const DeviceDescription gpu = describe_devices().at(1);
    if (!gpu.usable) GTEST_SKIP() << gpu.detail;
  }

  static Result run(const std::string& line) {
    return kamscan::run(job_of(line + " --device=" + GetParam()));
  }

  /// The message with which a job is refused.
  static std::string refusal(const std::string& line) {
    return complaint([&] { run(line); });
  }
};

#define KAMSCAN_ON_DEVICES(Suite)                                     \
  INSTANTIATE_TEST_SUITE_P(, Suite, ::testing::Values("cpu", "cuda"), \
                           [](const auto& device) { return device.param; })

/// For models other than kerr and msm, which a quick build may leave out.
#define KAMSCAN_NEEDS_MODEL(model) \
  if (!::kamscan::is_compiled(model)) GTEST_SKIP() << (model) << " is not in KAMSCAN_MODELS"

/// A row of a table in tests/data.
struct ReferenceRow {
  std::map<std::string, std::string> cells;

  [[nodiscard]] const std::string& text(const std::string& name) const { return cells.at(name); }
  [[nodiscard]] double operator[](const std::string& name) const { return std::stod(cells.at(name)); }
};

inline std::vector<ReferenceRow> reference(const std::string& file) {
  const auto cells_of = [](const std::string& line) {
    const std::vector<std::string_view> cells = split(line, ',');
    return std::vector<std::string>(cells.begin(), cells.end());
  };
  std::ifstream stream("tests/data/" + file);
  std::string line;
  if (!std::getline(stream, line)) throw std::runtime_error("cannot read tests/data/" + file);
  const std::vector<std::string> names = cells_of(line);
  std::vector<ReferenceRow> rows;
  while (std::getline(stream, line)) {
    const std::vector<std::string> cells = cells_of(line);
    rows.emplace_back();
    for (std::size_t i = 0; i < names.size(); ++i) rows.back().cells[names[i]] = cells.at(i);
  }
  return rows;
}

/// Equality in which NaN equals NaN.
inline ::testing::AssertionResult same_bits(const Result& a, const Result& b) {
  if (a.tables.size() != b.tables.size())
    return ::testing::AssertionFailure() << "the number of tables differs";
  for (std::size_t table = 0; table < a.tables.size(); ++table) {
    for (const Column& column : a.tables[table].layout.columns) {
      const std::vector<double> left = a.column(column.name, a.tables[table].layout.name);
      const std::vector<double> right = b.column(column.name, a.tables[table].layout.name);
      const auto same = [](double x, double y) {
        return x == y || (x != x && y != y);
      };  // NOLINT(misc-redundant-expression)
      if (!std::equal(left.begin(), left.end(), right.begin(), right.end(), same)) {
        return ::testing::AssertionFailure() << column.name << " differs";
      }
    }
  }
  return ::testing::AssertionSuccess();
}

}  // namespace kamscan::testing
