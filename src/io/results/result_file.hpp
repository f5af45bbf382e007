#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kamscan/table.hpp"

namespace kamscan {

class PartialRun;

/// All of a result but its rows.
struct ResultFile {
  std::filesystem::path path;
  GridLayout grid;
  std::vector<TableLayout> tables;
  std::vector<std::size_t> row_counts;
  std::map<std::string, std::string> attributes;
  /// Set if it is read from a checkpoint.
  std::shared_ptr<const PartialRun> partial = {};
};

/// Whether the file begins as HDF5 files do.
bool is_hdf5(const std::filesystem::path& path);

/// Falls back to the checkpoint of a partial run. Throws InputError if the file is missing, damaged, or not a
/// result.
ResultFile open_result(const std::filesystem::path& path);

/// Some rows of one table of an HDF5 file.
Rows read_rows(const ResultFile& file, std::size_t table, std::size_t first, std::size_t count);

/// Streams a file into a sink, from `begin` to `finish`; with `only`, the rows of that table alone.
void replay(const ResultFile& file, Sink& sink, std::optional<std::size_t> only = {});

}  // namespace kamscan
