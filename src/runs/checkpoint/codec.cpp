#include "runs/checkpoint/codec.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/parse/number.hpp"
#include "base/text.hpp"

namespace kamscan {
namespace {

constexpr std::string_view count_prefix = "count ";

/// Calls `visit(name, number)` for each number of the findings but the named counts.
template <class AnyFindings, class Visit>
void for_each_total(AnyFindings& findings, Visit visit) {
  auto& census = findings.census;
  for (int code = 0; code < static_cast<int>(Status::running); ++code)
    visit(fmt::format("status {}", code), census.statuses[code]);
  for (std::size_t code = 0; code < std::size(census.verdicts); ++code)
    visit(fmt::format("verdict {}", code), census.verdicts[code]);
  visit("worst drift", census.worst_drift);
  visit("crossings", census.crossings);
  visit("progress", census.progress);
  visit("steps", findings.effort.steps);
  visit("slots", findings.effort.slots);
  visit("seconds", findings.earlier_seconds);
}

double total_from(std::string_view text) {
  // Only inf and nan are left to strtod, which heeds the locale.
  return read_number(text).value_or(std::strtod(std::string(text).c_str(), nullptr));
}

}  // namespace

std::string findings_text(const Findings& findings) {
  std::string text;
  for_each_total(findings, [&](const std::string& name, auto total) {
    if (total != 0) text += fmt::format("{}={}\n", name, total);
  });
  for (const auto& [name, count] : findings.counts)
    text += fmt::format("{}{}={}\n", count_prefix, name, count);
  for (const std::string& device : findings.devices) text += fmt::format("device={}\n", device);
  for (const std::string& remark : findings.remarks) {
    for (const std::string_view line : split(remark, '\n')) text += fmt::format("remark={}\n", line);
  }
  if (findings.objection.empty()) return text;
  for (const std::string_view line : split(findings.objection, '\n'))
    text += fmt::format("objection={}\n", line);
  return text;
}

Findings parse_findings(std::string_view text) {
  Findings findings;
  std::map<std::string, double> totals;
  for (const std::string_view line : split(text, '\n')) {
    const std::size_t equals = line.starts_with(count_prefix) ? line.rfind('=') : line.find('=');
    if (equals == std::string_view::npos) continue;
    const std::string name(line.substr(0, equals));
    const std::string value(line.substr(equals + 1));
    if (name == "device") {
      findings.devices.insert(value);
    } else if (name == "remark") {
      findings.remarks.push_back(value);
    } else if (name == "objection") {
      findings.objection += (findings.objection.empty() ? "" : "\n") + value;
    } else if (name.starts_with(count_prefix)) {
      findings.counts[name.substr(count_prefix.size())] = total_from(value);
    } else {
      totals[name] = total_from(value);
    }
  }
  for_each_total(findings, [&]<class Total>(const std::string& name, Total& total) {
    total = static_cast<Total>(totals[name]);
  });
  return findings;
}

void put_harvest(Encoder& out, const std::vector<TableLayout>& tables, const Harvest& harvest) {
  put_rows(out, tables, harvest.tables);
  out.text(findings_text(harvest.findings));
}

Harvest get_harvest(Decoder& in, const std::vector<TableLayout>& tables) {
  return {get_rows(in, tables), parse_findings(in.view())};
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
