#include "runs/checkpoint/shards.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/parse/number.hpp"
#include "base/text.hpp"
#include "io/results/layout.hpp"
#include "runs/checkpoint/codec.hpp"
#include "runs/checkpoint/sizes.hpp"

namespace kamscan {
namespace {

/// "0, 3-7", as sbatch --array takes it but for the spaces.
std::string missing_shards(const std::map<std::size_t, ResultFile>& found, std::size_t count) {
  std::vector<std::string> gaps;
  std::size_t next = 0;
  const auto reach = [&](std::size_t index) {
    if (index > next)
      gaps.push_back(index == next + 1 ? std::to_string(next) : fmt::format("{}-{}", next, index - 1));
    next = index + 1;
  };
  for (const auto& [index, file] : found) reach(index);
  reach(count);
  return joined(gaps, ",");
}

std::string part_difference(const ResultFile& part, const ResultFile& usual) {
  const Shard shard = Shard::parse(part.attributes.at("shard"));
  const std::size_t count = Shard::parse(usual.attributes.at("shard")).count;
  const auto identity = [](const ResultFile& file) {
    return Identity(file.attributes.at("identity")).without_shard();
  };
  std::string difference = identity(usual).difference(identity(part));
  if (!difference.empty() || shard.count == count) return difference;
  return fmt::format("it is one of {} shards, not of {}", shard.count, count);
}

/// One of the job that most files belong to, so that the odd one out is the one that is named.
ResultFile usual_part(const std::vector<ResultFile>& files) {
  std::map<std::string, int> votes;
  const ResultFile* usual = nullptr;
  int most = 0;
  for (const ResultFile& file : files) {
    const int count = ++votes[Identity(file.attributes.at("identity")).without_shard().text() +
                              std::to_string(Shard::parse(file.attributes.at("shard")).count)];
    if (count > most) usual = &file;
    most = std::max(most, count);
  }
  return *usual;
}

/// Without the values of its points, which all parts together would fill the memory with.
ResultFile open_part(const std::filesystem::path& path) {
  ResultFile file = open_result(path);
  if (file.partial)
    throw InputError(fmt::format("{0} is unfinished; go on with 'kamscan resume {0}'", path.string()));
  for (const char* name : {"shard", "identity", "findings"}) {
    if (!file.attributes.contains(name))
      throw InputError(path.string() + " is not a shard: it was run without --shard");
  }
  for (Axis& axis : file.grid.axes) axis.coordinates.clear();
  return file;
}

/// A shard of an earlier version may lack the newer columns.
bool holds_columns(const TableLayout& table, const TableLayout& stored) {
  return table.name == stored.name && std::ranges::all_of(stored.columns, [&](const Column& column) {
           return std::ranges::count(table.columns, column.name, &Column::name) > 0;
         });
}

/// The stored rows in the columns of `table`, with NaN in those that they lack.
Rows in_columns_of(const TableLayout& table, const TableLayout& stored, Rows rows) {
  const std::size_t length = rows.empty() ? 0 : rows.front().size();
  Rows arranged;
  for (const Column& column : table.columns) {
    const auto found = std::ranges::find(stored.columns, column.name, &Column::name);
    arranged.push_back(found == stored.columns.end() ? std::vector(length, kernel::not_measured)
                                                     : std::move(rows[found - stored.columns.begin()]));
  }
  return arranged;
}

}  // namespace

Shard Shard::parse(const std::string& text) {
  const std::vector<std::string_view> words = split(text, '/');
  const std::int64_t index = read_integer(words.front()).value_or(-1);
  const std::int64_t count = words.size() == 2 ? read_integer(words.back()).value_or(0) : 0;
  if (index < 0 || count < 1 || count > 1'000'000'000)
    throw InputError(
        fmt::format("--shard: {} is not of the form I/N, as in 0/8 for the first of 8", in_quotes(text)));
  if (index >= count) {
    throw InputError(
        fmt::format("--shard: there is no shard {0} of {1}; they are counted from 0/{1} to {2}/{1}", index,
                    count, count - 1));
  }
  return {static_cast<std::size_t>(index), static_cast<std::size_t>(count)};
}

std::string Shard::text() const { return fmt::format("{}/{}", index, count); }

Range Shard::range(std::size_t total) const {
  if (total < count)
    throw InputError(
        fmt::format("--shard: {} points are too few for {} shards; use fewer shards", total, count));
  const std::size_t first = total * index / count;
  return {first, total * (index + 1) / count - first};
}

GridLayout flattened(const GridLayout& grid, Range range) {
  GridLayout flat{{{starts_axis, range.count, {}}}, grid.fixed, grid.order};
  for (const Input& input : inputs_of(grid)) {
    const auto is_input = [&](const Coordinate& fixed) { return &fixed == input.coordinate; };
    if (std::ranges::any_of(grid.fixed, is_input)) continue;
    std::vector<double> values(range.count);
    for (std::size_t i = 0; i < range.count; ++i)
      values[i] = input.coordinate->values[input.index(range.first + i)];
    flat.axes[0].coordinates.push_back({input.coordinate->column, std::move(values)});
  }
  if (flat.axes[0].coordinates.empty()) flat.axes.clear();
  return flat;
}

ShardStore::ShardStore(const std::vector<std::filesystem::path>& paths) {
  std::vector<std::string> faults;
  std::vector<ResultFile> files;
  for (const std::filesystem::path& path : paths) {
    try {
      files.push_back(open_part(path));
    } catch (const InputError& error) {
      faults.emplace_back(error.what());
    }
  }
  if (!files.empty()) {
    const ResultFile usual = usual_part(files);
    const std::size_t count = Shard::parse(usual.attributes.at("shard")).count;
    std::map<std::size_t, ResultFile> found;
    for (ResultFile& file : files) {
      const Shard shard = Shard::parse(file.attributes.at("shard"));
      if (const std::string difference = part_difference(file, usual); !difference.empty()) {
        faults.push_back(fmt::format("{} is foreign, from a different job than {}: {}", file.path.string(),
                                     usual.path.string(), difference));
      } else if (found.contains(shard.index)) {
        faults.push_back(fmt::format("shard {} is repeated, as {} and {}", shard.text(),
                                     found[shard.index].path.string(), file.path.string()));
      } else {
        found[shard.index] = std::move(file);
      }
    }
    if (const std::size_t lacking = count - found.size(); lacking > 0) {
      faults.push_back(fmt::format("shard{} {} of {} {} missing", lacking > 1 ? "s" : "",
                                   missing_shards(found, count), count, lacking > 1 ? "are" : "is"));
    }
    for (auto& [index, file] : found) parts_.push_back(std::move(file));
  }
  if (paths.empty()) faults.emplace_back("no shard is given");
  if (!faults.empty())
    throw InputError("cannot merge:" + std::string(faults.size() > 1 ? "\n  " : " ") +
                     joined(faults, "\n  "));
}

Job ShardStore::job() const {
  const ResultFile& part = parts_.front();
  Job job = job_from_record(part.grid, part.attributes, part.path.string());
  job.options.erase("shard");
  return job;
}

void ShardStore::admit(const Identity& identity, const std::vector<TableLayout>& tables, std::size_t points) {
  for (const ResultFile& part : parts_) {
    const std::string difference =
        identity.difference(Identity(part.attributes.at("identity")).without_shard());
    if (!difference.empty()) {
      throw InputError(fmt::format("an input file has changed since {} was made: {}. Put the old one back.",
                                   part.path.string(), difference));
    }
    const Range range = Shard::parse(part.attributes.at("shard")).range(points);
    if (!std::ranges::equal(tables, part.tables, holds_columns) || point_count(part.grid) != range.count) {
      throw InputError(
          fmt::format("{} has other tables than this kamscan makes. Merge with the one that wrote it.",
                      part.path.string()));
    }
    places_[range.first] = &part;
  }
  tables_ = tables;
}

std::vector<Range> ShardStore::finished() const {
  constexpr double block_bytes = 16 << 20;
  std::vector<Range> ranges;
  for (const auto& [first, part] : places_) {
    const auto block = static_cast<std::size_t>(std::max(1.0, block_bytes / row_bytes(part->tables)));
    const std::size_t count = point_count(part->grid);
    for (std::size_t done = 0; done < count; done += block)
      ranges.push_back({first + done, std::min(block, count - done)});
  }
  return ranges;
}

/// The totals of a shard, and the rows of its lists, come with its first points.
RangeResult ShardStore::fetch(Range range) {
  const auto& [first, part] = *std::prev(places_.upper_bound(range.first));
  const bool leads = range.first == first;
  RangeResult result{{}, leads ? parse_totals(part->attributes.at("findings")) : RunTotals{}};
  for (std::size_t i = 0; i < part->tables.size(); ++i) {
    const auto each = static_cast<std::size_t>(rows_per_point(part->tables[i]));
    Rows rows = part->tables[i].shape == TableShape::list
                    ? read_rows(*part, i, 0, leads ? part->row_counts[i] : 0)
                    : read_rows(*part, i, (range.first - first) * each, range.count * each);
    result.tables.push_back(in_columns_of(tables_[i], part->tables[i], std::move(rows)));
  }
  return result;
}

}  // namespace kamscan
