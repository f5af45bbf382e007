#include "io/results/sinks.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "base/machine.hpp"
#include "base/text.hpp"
#include "io/results/layout.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

class MemorySink final : public Sink {
 public:
  explicit MemorySink(Result& result) : result_(result) {}

  void begin(const GridLayout& grid, const std::vector<TableLayout>& tables) override {
    double bytes = 0;
    for (const TableLayout& table : tables) {
      bytes += static_cast<double>(row_count(grid, table) * table.columns.size()) * sizeof(double);
    }
    const double memory = usable_memory_bytes();
    if (bytes > memory) {
      throw InputError(
          fmt::format("the result takes {}, and this process may use {} of memory. Stream it to an HDF5 "
                      "file and read that in parts.",
                      byte_text(bytes), byte_text(memory)));
    }
    layouts_ = tables;
    result_.grid = grid;
    result_.tables.clear();
    for (const TableLayout& table : tables) {
      result_.tables.push_back({table, Rows(table.columns.size())});
      for (auto& column : result_.tables.back().rows) column.reserve(row_count(grid, table));
    }
  }

  void write(const std::string& name, const Rows& rows) override {
    Table& table = result_.tables[find_table(layouts_, name)];
    checked_rows(result_.grid, table.layout, rows, length(table));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      table.rows[i].insert(table.rows[i].end(), rows[i].begin(), rows[i].end());
    }
  }

  void annotate(const std::string& name, const std::string& text) override {
    result_.attributes[name] = text;
  }

  void finish() override {
    for (const Table& table : result_.tables) check_complete(result_.grid, table.layout, length(table));
  }

 private:
  static std::size_t length(const Table& table) { return table.rows.empty() ? 0 : table.rows[0].size(); }

  Result& result_;
  std::vector<TableLayout> layouts_;
};

}  // namespace

OutputFormat output_format(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (path.empty() || path == "-" || extension == ".csv") return OutputFormat::csv;
  if (extension == ".h5" || extension == ".hdf5") return OutputFormat::hdf5;
  const bool picture = extension == ".png" || extension == ".pdf" || extension == ".svg";
  throw InputError(
      fmt::format("the output {} must end in .h5 or .csv{}", in_quotes(path.string()),
                  picture ? "; for a picture, write FILE.h5 and run 'kamscan plot FILE.h5'" : ""));
}

std::unique_ptr<Sink> open_output(const std::filesystem::path& path, const std::string& table,
                                  bool overwrite) {
  return output_format(path) == OutputFormat::csv ? csv_sink(path, table, overwrite)
                                                  : hdf5_sink(path, table, overwrite);
}

std::unique_ptr<Sink> memory_sink(Result& result) { return std::make_unique<MemorySink>(result); }

}  // namespace kamscan
