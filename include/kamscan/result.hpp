#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "kamscan/job.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

struct Table {
  TableLayout layout;
  Rows rows;
};

/// All tables of a job, in memory.
struct Result {
  GridLayout grid;
  /// The first is the main one.
  std::vector<Table> tables;
  std::map<std::string, std::string> attributes;

  /// The main table if `name` is empty. Throws InputError with the names that exist.
  [[nodiscard]] const Table& table(std::string_view name = {}) const;
  /// A column by name, or an input quantity repeated to the table's length. A series also has `orbit`
  /// and `n`, and keeps its rows of NaN.
  [[nodiscard]] std::vector<double> column(std::string_view name, std::string_view table_name = {}) const;
  /// A label column as words.
  [[nodiscard]] std::vector<std::string> labels(std::string_view name,
                                                std::string_view table_name = {}) const;
  /// Writes FILE.h5, or the main table as FILE.csv.
  void save(const std::filesystem::path& path, bool overwrite = false) const;
};

/// Reads an HDF5 result file.
Result load(const std::filesystem::path& path);

/// The job that made an HDF5 result file, with its table of starts if it had one.
Job load_job(const std::filesystem::path& path);

}  // namespace kamscan
