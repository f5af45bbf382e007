#include "kamscan/result.hpp"

#include <fmt/core.h>

#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "io/job/job_file.hpp"
#include "io/results/checkpoint.hpp"
#include "io/results/layout.hpp"
#include "io/results/result_file.hpp"
#include "io/results/sinks.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

std::vector<TableLayout> layouts_of(const Result& result) {
  std::vector<TableLayout> layouts;
  layouts.reserve(result.tables.size());
  for (const Table& table : result.tables) layouts.push_back(table.layout);
  return layouts;
}

template <class Cell>
std::vector<double> column_from(std::size_t rows, Cell cell) {
  std::vector<double> cells(rows);
  for (std::size_t row = 0; row < rows; ++row) cells[row] = static_cast<double>(cell(row));
  return cells;
}

}  // namespace

const Table& Result::table(std::string_view name) const {
  return tables[find_table(layouts_of(*this), name)];
}

std::vector<double> Result::column(std::string_view name, std::string_view table_name) const {
  const auto& [layout, rows] = table(table_name);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < layout.columns.size(); ++i) {
    if (layout.columns[i].name == name) return rows[i];
    names.push_back(layout.columns[i].name);
  }
  const std::size_t count = row_count(grid, layout);
  const std::size_t each = layout.shape == TableShape::series ? layout.length : 1;
  if (layout.shape == TableShape::series) {
    if (name == "orbit") return column_from(count, [&](std::size_t row) { return row / each; });
    if (name == "n") return column_from(count, [&](std::size_t row) { return row % each + 1; });
    names.insert(names.begin(), {"orbit", "n"});
  }
  for (const Input& input : layout.shape == TableShape::list ? std::vector<Input>{} : inputs_of(grid)) {
    names.push_back(input_name(input.coordinate->column.name, layout));
    if (names.back() != name) continue;
    return column_from(count,
                       [&](std::size_t row) { return input.coordinate->values[input.index(row / each)]; });
  }
  throw InputError(fmt::format("the table {} has no column {}. {}", layout.name, in_quotes(name),
                               did_you_mean(name, names)));
}

std::vector<std::string> Result::labels(std::string_view name, std::string_view table_name) const {
  const std::vector<double> codes = column(name, table_name);
  for (const Column& candidate : table(table_name).layout.columns) {
    if (candidate.name != name || candidate.type != ColumnType::label) continue;
    std::vector<std::string> words;
    words.reserve(codes.size());
    for (const double code : codes) words.emplace_back(label_of(candidate, code));
    return words;
  }
  throw InputError(fmt::format("the column {} holds numbers, not labels", name));
}

void Result::save(const std::filesystem::path& path, bool overwrite) const {
  const auto sink = open_output(path, "", overwrite);
  sink->begin(grid, layouts_of(*this));
  for (const Table& each : tables) sink->write(each.layout.name, each.rows);
  for (const auto& [name, text] : attributes) sink->annotate(name, text);
  sink->finish();
}

Result load(const std::filesystem::path& path) {
  Result result;
  replay(open_result(path), *memory_sink(result));
  return result;
}

Job load_job(const std::filesystem::path& path) {
  const ResultFile file = open_result(path);
  Job job = job_from_record(file.grid, file.attributes, path.string());
  find_inputs_in(path.parent_path(), job);
  return job;
}

}  // namespace kamscan
