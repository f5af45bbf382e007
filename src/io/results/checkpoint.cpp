#include "io/results/checkpoint.hpp"

#include <algorithm>
#include <limits>

namespace kamscan {
namespace {

void put_texts(Encoder& out, const std::vector<std::string>& texts) {
  out.list(texts, [&](const std::string& text) { out.text(text); });
}

std::vector<std::string> get_texts(Decoder& in) {
  return in.list([&] { return in.text(); });
}

void put_column(Encoder& out, const Column& column) {
  out.text(column.name).text(column.units).text(column.description).word(static_cast<int>(column.type));
  put_texts(out, column.labels);
}

Column get_column(Decoder& in) {
  return {in.text(), in.text(), in.text(), static_cast<ColumnType>(in.word()), get_texts(in)};
}

void put_coordinates(Encoder& out, const std::vector<Coordinate>& coordinates) {
  out.list(coordinates, [&](const Coordinate& coordinate) {
    put_column(out, coordinate.column);
    out.reals(coordinate.values);
  });
}

std::vector<Coordinate> get_coordinates(Decoder& in) {
  return in.list([&] { return Coordinate{get_column(in), in.reals()}; });
}

}  // namespace

void put_plan(Encoder& out, const Plan& plan) {
  out.list(plan.grid.axes,
           [&](const Axis& axis) { put_coordinates(out.text(axis.name).word(axis.size), axis.coordinates); });
  put_coordinates(out, plan.grid.fixed);
  put_texts(out, plan.grid.order);
  out.list(plan.tables, [&](const TableLayout& table) {
    out.text(table.name).word(static_cast<int>(table.shape));
    out.list(table.columns, [&](const Column& column) { put_column(out, column); }).word(table.length);
  });
  out.list(plan.attributes, [&](const auto& attribute) { out.text(attribute.first).text(attribute.second); });
}

Plan get_plan(Decoder& in) {
  Plan plan;
  plan.grid.axes = in.list([&] { return Axis{in.text(), in.word(), get_coordinates(in)}; });
  plan.grid.fixed = get_coordinates(in);
  plan.grid.order = get_texts(in);
  plan.tables = in.list([&] {
    return TableLayout{in.text(), static_cast<TableShape>(in.word()), in.list([&] { return get_column(in); }),
                       in.word()};
  });
  for (auto& [name, text] : in.list([&] { return std::array{in.text(), in.text()}; }))
    plan.attributes[name] = std::move(text);
  return plan;
}

Job job_from_record(const GridLayout& grid, const Attributes& attributes, const std::string& origin) {
  if (!attributes.contains("job")) throw InputError(origin + " does not record its job");
  Job job = parse_job(attributes.at("job"), "the job of " + origin);
  // A table of starts that was too long for the job's text is in the grid, unless that is only a shard's.
  if (!grid.axes.empty() && grid.axes[0].name == starts_axis && !attributes.contains("shard") &&
      job.options.erase("starts") > 0) {
    for (const Coordinate& column : grid.axes[0].coordinates)
      job.starts.push_back({column.column.name, column.values});
  }
  return job;
}

void put_rows(Encoder& out, const std::vector<TableLayout>& tables, const std::vector<Rows>& rows) {
  std::size_t bytes = 1 << 16;
  for (const Rows& table : rows) bytes += table.empty() ? 0 : table.size() * table[0].size() * word_bytes;
  out.bytes.reserve(bytes);
  out.word(tables.size());
  for (std::size_t i = 0; i < tables.size(); ++i) {
    out.text(tables[i].name).word(rows[i].size());
    for (std::size_t k = 0; k < rows[i].size(); ++k) out.text(tables[i].columns.at(k).name).reals(rows[i][k]);
  }
}

std::vector<Rows> get_rows(Decoder& in, const std::vector<TableLayout>& tables) {
  std::map<std::string, std::map<std::string, std::vector<double>>> stored;
  for (std::uint64_t tables_left = in.word(); tables_left > 0; --tables_left) {
    auto& columns = stored[in.text()];
    for (std::uint64_t left = in.word(); left > 0; --left) {
      const std::string name = in.text();
      columns[name] = in.reals();
    }
  }
  std::vector<Rows> rows;
  for (const TableLayout& table : tables) {
    auto& columns = stored[table.name];
    const std::size_t length = columns.empty() ? 0 : columns.begin()->second.size();
    Rows& own = rows.emplace_back();
    for (const Column& column : table.columns)
      own.emplace_back(std::move(columns[column.name]))
          .resize(length, std::numeric_limits<double>::quiet_NaN());
  }
  return rows;
}

void put_head(Encoder& out, const RecordHead& head) {
  out.word(static_cast<int>(head.kind))
      .word(head.serial)
      .real(head.seconds)
      .word(head.first)
      .word(head.count);
}

RecordHead get_head(Decoder& in) {
  return {static_cast<RecordHead::Kind>(in.word()), in.word(), in.real(), in.word(), in.word()};
}

std::size_t CheckpointIndex::finished_points() const {
  std::size_t points = 0;
  for (const auto& [first, record] : finished) points += record.head.count;
  return points;
}

CheckpointIndex read_index(Journal& journal) {
  constexpr std::size_t head_bytes = 5 * word_bytes;
  constexpr std::size_t beginning_bytes = 256;
  CheckpointIndex index;
  index.damaged = journal.scan([&](const Frame& frame, std::string_view bytes) {
    Decoder in(bytes);
    const RecordHead head = get_head(in);
    if (head.kind == RecordHead::Kind::plan) {
      index.plan = get_plan(in);
      index.planned_points = head.count;
    }
    if (!index.plan) {
      throw InputError(journal.path().string() +
                       " is damaged at its beginning, which says what job it holds.");
    }
    if (head.serial >= index.latest.serial) index.latest = head;
    if (head.kind == RecordHead::Kind::finished) index.finished[head.first] = {head, frame, {}};
    if (head.kind == RecordHead::Kind::snapshot)
      index.snapshots.push_back({head, frame, std::string(bytes.substr(head_bytes, beginning_bytes))});
  });
  std::ranges::sort(index.snapshots, {}, [](const Record& record) { return record.head.serial; });
  // A record that could not be read once, and was done again, may overlap its replacement.
  std::size_t end = 0;
  std::erase_if(index.finished, [&](const auto& entry) {
    if (entry.first < end) return true;
    end = entry.first + entry.second.head.count;
    return false;
  });
  return index;
}

std::optional<Plan> read_plan(const std::filesystem::path& checkpoint) {
  const std::optional<std::string> record = Journal(checkpoint, Journal::Access::read).first_record();
  if (!record) return {};
  Decoder in(*record);
  return get_head(in).kind == RecordHead::Kind::plan ? std::optional(get_plan(in)) : std::nullopt;
}

std::filesystem::path checkpoint_path(const std::filesystem::path& output) {
  return output.extension() == ".checkpoint" ? output : std::filesystem::path(output) += ".checkpoint";
}

bool is_partial_run(const std::filesystem::path& path) {
  std::error_code ignored;
  const std::filesystem::path checkpoint = checkpoint_path(path);
  return std::filesystem::is_regular_file(checkpoint, ignored) &&
         (path == checkpoint || !std::filesystem::exists(path, ignored));
}

}  // namespace kamscan
