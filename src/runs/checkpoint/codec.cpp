#include "runs/checkpoint/codec.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/parse/number.hpp"
#include "base/text.hpp"

namespace kamscan {
namespace {

constexpr std::string_view count_prefix = "count ";

/// Calls `visit(name, number)` for each number of the totals but the named counts.
template <class AnyTotals, class Visit>
void for_each_total(AnyTotals& totals, Visit visit) {
  auto& orbit_counts = totals.orbit_counts;
  for (int code = 0; code < static_cast<int>(Status::running); ++code)
    visit(fmt::format("status {}", code), orbit_counts.statuses[code]);
  for (std::size_t code = 0; code < std::size(orbit_counts.verdicts); ++code)
    visit(fmt::format("verdict {}", code), orbit_counts.verdicts[code]);
  visit("worst drift", orbit_counts.worst_drift);
  visit("crossings", orbit_counts.crossings);
  visit("progress", orbit_counts.progress);
  visit("steps", totals.effort.steps);
  visit("slots", totals.effort.slots);
  visit("seconds", totals.earlier_seconds);
}

double total_from(std::string_view text) {
  // Only inf and nan are left to strtod, which heeds the locale.
  return read_number(text).value_or(std::strtod(std::string(text).c_str(), nullptr));
}

}  // namespace

std::string totals_text(const RunTotals& totals) {
  std::string text;
  for_each_total(totals, [&](const std::string& name, auto total) {
    if (total != 0) text += fmt::format("{}={}\n", name, total);
  });
  for (const auto& [name, count] : totals.counts) text += fmt::format("{}{}={}\n", count_prefix, name, count);
  for (const std::string& device : totals.devices) text += fmt::format("device={}\n", device);
  for (const std::string& remark : totals.remarks) {
    for (const std::string_view line : split(remark, '\n')) text += fmt::format("remark={}\n", line);
  }
  if (totals.domain_error.empty()) return text;
  for (const std::string_view line : split(totals.domain_error, '\n'))
    text += fmt::format("objection={}\n", line);
  return text;
}

RunTotals parse_totals(std::string_view text) {
  RunTotals totals;
  std::map<std::string, double> numbers;
  for (const std::string_view line : split(text, '\n')) {
    const std::size_t equals = line.starts_with(count_prefix) ? line.rfind('=') : line.find('=');
    if (equals == std::string_view::npos) continue;
    const std::string name(line.substr(0, equals));
    const std::string value(line.substr(equals + 1));
    if (name == "device") {
      totals.devices.insert(value);
    } else if (name == "remark") {
      totals.remarks.push_back(value);
    } else if (name == "objection") {
      totals.domain_error += (totals.domain_error.empty() ? "" : "\n") + value;
    } else if (name.starts_with(count_prefix)) {
      totals.counts[name.substr(count_prefix.size())] = total_from(value);
    } else {
      numbers[name] = total_from(value);
    }
  }
  for_each_total(totals, [&]<class Total>(const std::string& name, Total& total) {
    total = static_cast<Total>(numbers[name]);
  });
  return totals;
}

void put_range_result(Encoder& out, const std::vector<TableLayout>& tables, const RangeResult& result) {
  put_rows(out, tables, result.tables);
  out.text(totals_text(result.totals));
}

RangeResult get_range_result(Decoder& in, const std::vector<TableLayout>& tables) {
  return {get_rows(in, tables), parse_totals(in.view())};
}

void put_snapshot(Encoder& out, const Snapshot& snapshot) {
  out.word(snapshot.range.first).word(snapshot.range.count).word(snapshot.fingerprint).word(snapshot.orbits);
  out.real(snapshot.progress).word(snapshot.effort.steps).word(snapshot.effort.slots);
  std::size_t bytes = out.bytes.size();
  for (const std::string& array : snapshot.arrays) bytes += word_bytes + array.size();
  out.bytes.reserve(bytes);
  for (const std::string& array : snapshot.arrays) out.text(array);
}

Snapshot get_snapshot_outline(Decoder& in) {
  return {
      {in.word(), in.word()}, in.word(), in.word(), in.real(), {.steps = in.word(), .slots = in.word()}, {}};
}

Snapshot get_snapshot(Decoder& in) {
  Snapshot snapshot = get_snapshot_outline(in);
  for (std::string& array : snapshot.arrays) array = in.text();
  return snapshot;
}

}  // namespace kamscan
