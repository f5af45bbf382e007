#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kamscan/table.hpp"

namespace kamscan {

/// All of an HDF5 result file but its rows.
struct ResultFile {
  std::filesystem::path path;
  GridLayout grid;
  std::vector<TableLayout> tables;
  std::vector<std::size_t> row_counts;
  std::map<std::string, std::string> attributes;
};

/// Whether the file begins as HDF5 files do.
bool is_hdf5(const std::filesystem::path& path);

/// Throws InputError if the file is missing, damaged, or not a result.
ResultFile open_result(const std::filesystem::path& path);

/// Streams a file into a sink, from `begin` to `finish`; with `only`, the rows of that table alone.
void replay(const ResultFile& file, Sink& sink, std::optional<std::size_t> only = {});

}  // namespace kamscan
