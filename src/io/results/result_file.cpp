#include "io/results/result_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <set>

#include "base/files.hpp"
#include "io/results/hdf5_dataset.hpp"
#include "io/results/layout.hpp"
#include "io/results/partial_run.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

/// Hands `work` the open file, and turns the library's errors into a complaint about it.
template <class Work>
void with_result_file(const std::filesystem::path& path, Work work) {
  if (access(path.c_str(), R_OK) != 0) {
    throw unreadable(path);
  }
  if (!is_hdf5(path)) {
    throw InputError(
        fmt::format("{} is not an HDF5 file; such results are written with -o FILE.h5", path.string()));
  }
  try {
    work(hdf5::Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access())));
  } catch (const hdf5::Error& error) {
    throw InputError(fmt::format("{} is damaged or cut short: {}", path.string(), error.what()));
  }
}

Coordinate read_coordinate(hid_t file, const std::string& name, std::size_t size) {
  const hdf5::Handle group(H5Gopen2(file, "axes", H5P_DEFAULT));
  const auto dataset = hdf5::Dataset::open(group, name);
  if (dataset.size() != size) throw hdf5::Error(fmt::format("/axes/{} has the wrong size", name));
  Coordinate coordinate{dataset.column(), std::vector<double>(size)};
  dataset.read(0, coordinate.values);
  return coordinate;
}

GridLayout read_grid(hid_t file) {
  GridLayout grid;
  std::set<std::string> swept;
  for (const std::string& name : hdf5::get_words(file, "axes")) {
    const auto scale = hdf5::Dataset::open(file, "/axes/" + name);
    Axis axis{name, scale.size(), {}};
    const bool is_table = hdf5::get_text(scale.id(), "quantities").has_value();
    for (const std::string& quantity :
         is_table ? hdf5::get_words(scale.id(), "quantities") : std::vector{name}) {
      axis.coordinates.push_back(read_coordinate(file, quantity, axis.size));
      swept.insert(quantity);
    }
    grid.axes.push_back(std::move(axis));
  }
  grid.order = hdf5::get_words(file, "quantities");
  for (const std::string& name : grid.order) {
    if (!swept.contains(name)) grid.fixed.push_back(read_coordinate(file, name, 1));
  }
  return grid;
}

void read_table_layout(hid_t file, const std::string& name, ResultFile& result) {
  const hdf5::Handle group(H5Gopen2(file, name.c_str(), H5P_DEFAULT));
  TableLayout table{name, TableShape::grid, {}};
  const auto kind = hdf5::get_text(group, "kind");
  if (kind == "list") table.shape = TableShape::list;
  if (kind == "series") {
    table.shape = TableShape::series;
    table.length = hdf5::Dataset::open(group, "n").size();
  }
  std::size_t rows = row_count(result.grid, table);
  for (const std::string& column : hdf5::get_words(group, "columns")) {
    const auto dataset = hdf5::Dataset::open(group, column);
    if (table.shape == TableShape::list && table.columns.empty()) rows = dataset.size();
    if (dataset.size() != rows) throw hdf5::Error(fmt::format("/{}/{} has the wrong size", name, column));
    table.columns.push_back(dataset.column());
  }
  result.tables.push_back(std::move(table));
  result.row_counts.push_back(rows);
}

void replay_table(hid_t file, const TableLayout& table, std::size_t count, Sink& sink) {
  const hdf5::Handle group(H5Gopen2(file, table.name.c_str(), H5P_DEFAULT));
  std::vector<hdf5::Dataset> datasets;
  datasets.reserve(table.columns.size());
  for (const Column& column : table.columns) datasets.push_back(hdf5::Dataset::open(group, column.name));
  // Our own sinks take part of an orbit too, which bounds the memory for the longest ones.
  constexpr std::size_t block = 1 << 16;
  Rows rows(datasets.size());
  for (std::size_t first = 0; first < count; first += block) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i].resize(std::min(block, count - first));
      datasets[i].read(first, rows[i]);
    }
    sink.write(table.name, rows);
  }
}

}  // namespace

bool is_hdf5(const std::filesystem::path& path) {
  hdf5::prepare();
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && H5Fis_hdf5(path.c_str()) > 0;
}

ResultFile open_result(const std::filesystem::path& path) {
  ResultFile result;
  if (is_partial_run(path)) {
    const auto partial = std::make_shared<const PartialRun>(path);
    result = partial->outline();
    result.partial = partial;
    return result;
  }
  result.path = path;
  with_result_file(path, [&](hid_t file) {
    const auto version = hdf5::get_integer(file, "format_version");
    if (!version || !hdf5::get_text(file, "tables")) {
      throw InputError(path.string() + " is an HDF5 file, but not a result of kamscan");
    }
    if (*version != hdf5::format_version) throw other_format_version(path, *version, hdf5::format_version);
    result.grid = read_grid(file);
    for (const std::string& name : hdf5::get_words(file, "tables")) read_table_layout(file, name, result);
    for (const std::string& name : hdf5::attribute_names(file)) {
      if (name == "tables" || name == "axes" || name == "quantities") continue;
      if (auto text = hdf5::get_text(file, name)) result.attributes[name] = std::move(*text);
    }
  });
  return result;
}

Rows read_rows(const ResultFile& file, std::size_t table, std::size_t first, std::size_t count) {
  Rows rows;
  with_result_file(file.path, [&](hid_t handle) {
    const hdf5::Handle group(H5Gopen2(handle, file.tables[table].name.c_str(), H5P_DEFAULT));
    for (const Column& column : file.tables[table].columns)
      hdf5::Dataset::open(group, column.name).read(first, rows.emplace_back(count));
  });
  return rows;
}

void replay(const ResultFile& file, Sink& sink, std::optional<std::size_t> only) {
  sink.begin(file.grid, file.tables);
  for (const auto& [name, text] : file.attributes) sink.annotate(name, text);
  if (file.partial) {
    file.partial->write_rows(sink, only);
  } else {
    with_result_file(file.path, [&](hid_t handle) {
      for (std::size_t i = 0; i < file.tables.size(); ++i) {
        if (only.value_or(i) == i) replay_table(handle, file.tables[i], file.row_counts[i], sink);
      }
    });
  }
  sink.finish();
}

}  // namespace kamscan
