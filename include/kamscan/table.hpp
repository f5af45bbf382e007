#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace kamscan {

enum class ColumnType { real, integer, label };

struct Column {
  std::string name;
  std::string units;
  std::string description;
  ColumnType type = ColumnType::real;
  /// For a label column, the word that each code 0, 1, ... stands for.
  std::vector<std::string> labels = {};
};

/// An input quantity with its values along one axis.
struct Coordinate {
  Column column;
  std::vector<double> values;
};

/// One dimension of the grid: a swept quantity, or the rows of a table of starts with all its columns.
struct Axis {
  std::string name;
  std::size_t size = 0;
  std::vector<Coordinate> coordinates;
};

/// The name of the axis along a table of starts.
inline constexpr const char* starts_axis = "start";

/// The inputs of a job. The last axis varies fastest.
struct GridLayout {
  std::vector<Axis> axes;
  /// Quantities that have one value.
  std::vector<Coordinate> fixed;
  /// The names of all quantities, in the order in which they lead a CSV row.
  std::vector<std::string> order;
};

enum class TableShape {
  grid,    ///< One row for each grid point.
  series,  ///< `length` rows for each grid point, numbered n = 1, 2, ...; all NaN past an orbit's end.
  list,    ///< Any number of rows, which carry their inputs as ordinary columns.
};

struct TableLayout {
  std::string name;
  TableShape shape = TableShape::grid;
  std::vector<Column> columns;
  std::size_t length = 0;
};

/// Consecutive rows, one vector for each column. Integers and label codes are held as doubles.
using Rows = std::vector<std::vector<double>>;

/// Where a job's results go. The calls come from one thread at a time: `begin`, then `write`, then `finish`,
/// with `annotate` anywhere before that. A sink that is destroyed unfinished leaves no file.
class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  virtual ~Sink() = default;

  /// The first table is the main one.
  virtual void begin(const GridLayout& grid, const std::vector<TableLayout>& tables) = 0;
  /// Appends rows to a table. A series gets whole grid points, except for a long waveform.
  virtual void write(const std::string& table, const Rows& rows) = 0;
  /// Sets a root attribute.
  virtual void annotate(const std::string& name, const std::string& text) = 0;
  virtual void finish() = 0;
};

}  // namespace kamscan
