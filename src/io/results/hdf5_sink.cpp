#include <fmt/core.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "base/text.hpp"
#include "io/results/hdf5_dataset.hpp"
#include "io/results/layout.hpp"
#include "io/results/pending_file.hpp"
#include "io/results/sinks.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

using hdf5::check;
using hdf5::Dataset;
using hdf5::Handle;

/// Whether the axis is a swept quantity, and not the rows of a table.
bool is_quantity(const Axis& axis) {
  return axis.coordinates.size() == 1 && axis.coordinates[0].column.name == axis.name;
}

Dataset write_coordinate(hid_t group, const Coordinate& coordinate, const std::string& name,
                         const hdf5::Shape& shape) {
  Column column = coordinate.column;
  column.name = name;
  Dataset dataset = Dataset::create(group, column, shape);
  dataset.write(0, coordinate.values);
  return dataset;
}

/// A dimension scale that counts from `first`.
Dataset write_counter(hid_t group, const std::string& name, const std::string& description, std::size_t size,
                      double first) {
  constexpr std::size_t block = 1 << 16;
  Dataset scale = Dataset::create(group, {name, "1", description, ColumnType::integer}, {size});
  for (std::size_t done = 0; done < size; done += block) {
    std::vector<double> numbers(std::min(block, size - done));
    std::iota(numbers.begin(), numbers.end(), first + static_cast<double>(done));
    scale.write(done, numbers);
  }
  check(H5DSset_scale(scale.id(), name.c_str()));
  return scale;
}

Dataset write_scale(hid_t group, const Axis& axis, const std::string& name) {
  if (!is_quantity(axis))
    return write_counter(group, name, "row of the table of starts, from 0", axis.size, 0);
  Dataset scale = write_coordinate(group, axis.coordinates[0], name, {axis.size});
  check(H5DSset_scale(scale.id(), name.c_str()));
  return scale;
}

void attach_scale(const Dataset& dataset, const Dataset& scale, std::size_t dimension) {
  check(H5DSattach_scale(dataset.id(), scale.id(), static_cast<unsigned>(dimension)));
}

double stored_bytes(const GridLayout& grid, const std::vector<TableLayout>& tables) {
  double bytes = 0;
  for (const Axis& axis : grid.axes)
    bytes += static_cast<double>(axis.size * axis.coordinates.size() * sizeof(double));
  for (const TableLayout& table : tables) {
    for (const Column& column : table.columns) {
      bytes += static_cast<double>(row_count(grid, table) * Dataset::cell_bytes(column));
    }
  }
  return bytes;
}

class Hdf5Sink final : public Sink {
 public:
  Hdf5Sink(const std::filesystem::path& path, std::string table, bool overwrite)
      : pending_(path, overwrite), wanted_(std::move(table)) {}

  ~Hdf5Sink() override {
    hdf5::prepare();
    if (file_ < 0 || H5Fflush(file_, H5F_SCOPE_GLOBAL) >= 0) return;
    // A close that fails, as on a full disk, corrupts the library's lists of open objects. So the file stays
    // open, and only gives its space back.
    for (Stored& table : tables_) {
      for (Dataset& column : table.columns) column.abandon();
      table.group.abandon();
    }
    file_.abandon();
    std::error_code ignored;
    std::filesystem::resize_file(pending_.temporary(), 0, ignored);
  }

  void begin(const GridLayout& grid, const std::vector<TableLayout>& tables) override {
    find_table(tables, wanted_);
    layouts_ = tables;
    for (const Axis& axis : grid.axes) sizes_.axes.push_back({axis.name, axis.size, {}});
    guarded([&] {
      pending_.require_space(stored_bytes(grid, tables));
      file_ =
          Handle(H5Fcreate(pending_.temporary().c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, hdf5::file_access()));
      hdf5::set_integer(file_, "format_version", hdf5::format_version);
      write_axes(grid);
      std::vector<std::string> names;
      for (const TableLayout& table : tables) {
        create_table(grid, table);
        names.push_back(table.name);
      }
      hdf5::set_text(file_, "tables", joined(names, " "));
    });
  }

  void write(const std::string& name, const Rows& rows) override {
    const std::size_t index = find_table(layouts_, name);
    Stored& table = tables_[index];
    const std::size_t count = checked_rows(sizes_, layouts_[index], rows, table.written);
    guarded([&] {
      for (std::size_t i = 0; i < rows.size(); ++i) table.columns[i].write(table.written, rows[i]);
    });
    table.written += count;
  }

  void annotate(const std::string& name, const std::string& text) override { attributes_[name] = text; }

  void finish() override {
    guarded([&] {
      for (std::size_t i = 0; i < tables_.size(); ++i) complete_table(layouts_[i], tables_[i]);
      for (const auto& [name, text] : attributes_) {
        if (check(H5Aexists(file_, name.c_str())) == 0) hdf5::set_text(file_, name, text);
      }
      check(H5Fflush(file_, H5F_SCOPE_GLOBAL));
      tables_.clear();
      file_.close();
    });
    pending_.commit();
  }

 private:
  struct Stored {
    Handle group;
    std::vector<Dataset> columns;
    std::size_t written = 0;
  };

  template <class Work>
  void guarded(Work work) {
    hdf5::prepare();
    try {
      work();
    } catch (const hdf5::Error& error) {
      throw Failure(fmt::format("cannot write {}: {}", pending_.path().string(), error.what()));
    }
  }

  void write_axes(const GridLayout& grid) {
    const Handle group = hdf5::create_group(file_, "axes");
    std::vector<std::string> names;
    for (const Axis& axis : grid.axes) {
      names.push_back(axis.name);
      Dataset scale = write_scale(group, axis, axis.name);
      if (!is_quantity(axis)) {
        std::vector<std::string> columns;
        for (const Coordinate& coordinate : axis.coordinates) {
          columns.push_back(coordinate.column.name);
          Dataset column = write_coordinate(group, coordinate, columns.back(), {axis.size});
          attach_scale(column, scale, 0);
          column.close();
        }
        hdf5::set_text(scale.id(), "quantities", joined(columns, " "));
      }
      scale.close();
    }
    for (const Coordinate& fixed : grid.fixed) write_coordinate(group, fixed, fixed.column.name, {}).close();
    hdf5::set_text(file_, "axes", joined(names, " "));
    hdf5::set_text(file_, "quantities", joined(grid.order, " "));
  }

  /// netCDF readers look for a column's dimensions only in its own group and above, so each table gets hard
  /// links to the axes. An axis that has to change its name there is copied, since a scale has but one.
  std::vector<Dataset> link_axes(hid_t group, const GridLayout& grid, const TableLayout& table,
                                 std::vector<std::string>& coordinates) {
    const auto link = [&](const std::string& name) {
      std::string here = input_name(name, table);
      check(H5Lcreate_hard(file_, ("/axes/" + name).c_str(), group, here.c_str(), H5P_DEFAULT, H5P_DEFAULT));
      return here;
    };
    std::vector<Dataset> scales;
    for (const Axis& axis : grid.axes) {
      const std::string name = input_name(axis.name, table);
      scales.push_back(name == axis.name ? Dataset::open(group, link(name)) : write_scale(group, axis, name));
      if (is_quantity(axis) || name != axis.name) continue;
      for (const Coordinate& coordinate : axis.coordinates)
        coordinates.push_back(link(coordinate.column.name));
    }
    if (scales.empty())
      scales.push_back(write_counter(group, input_name("point", table), "the only point", 1, 0));
    if (table.shape == TableShape::series) {
      scales.push_back(write_counter(group, "n", "number along the orbit, from 1", table.length, 1));
    }
    return scales;
  }

  void create_table(const GridLayout& grid, const TableLayout& table) {
    Stored stored{hdf5::create_group(file_, table.name), {}};
    const bool list = table.shape == TableShape::list;
    std::vector<std::string> coordinates;
    std::vector<Dataset> scales;
    if (!list) scales = link_axes(stored.group, grid, table, coordinates);
    hdf5::Shape shape = list ? Dataset::growing : hdf5::Shape{};
    for (const Dataset& scale : scales) shape.push_back(scale.size());

    std::vector<std::string> names;
    for (const Column& column : table.columns) {
      names.push_back(column.name);
      const Dataset& dataset = stored.columns.emplace_back(Dataset::create(stored.group, column, shape));
      for (std::size_t i = 0; i < scales.size(); ++i) attach_scale(dataset, scales[i], i);
      if (!coordinates.empty()) hdf5::set_text(dataset.id(), "coordinates", joined(coordinates, " "));
    }
    for (Dataset& scale : scales) scale.close();
    hdf5::set_text(stored.group, "columns", joined(names, " "));
    hdf5::set_text(stored.group, "kind", list ? "list" : table.shape == TableShape::grid ? "grid" : "series");
    tables_.push_back(std::move(stored));
  }

  void complete_table(const TableLayout& layout, Stored& table) const {
    check_complete(sizes_, layout, table.written);
    if (layout.shape == TableShape::list) {
      Dataset scale = write_counter(table.group, input_name("row", layout), "row, from 0", table.written, 0);
      for (const Dataset& column : table.columns) attach_scale(column, scale, 0);
      table.columns.push_back(std::move(scale));
    }
  }

  PendingFile pending_;
  std::string wanted_;
  /// The grid without its values.
  GridLayout sizes_;
  std::vector<TableLayout> layouts_;
  std::map<std::string, std::string> attributes_;
  Handle file_;
  std::vector<Stored> tables_;
};

}  // namespace

std::unique_ptr<Sink> hdf5_sink(const std::filesystem::path& path, const std::string& table, bool overwrite) {
  return std::make_unique<Hdf5Sink>(path, table, overwrite);
}

}  // namespace kamscan
