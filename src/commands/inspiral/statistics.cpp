#include "commands/inspiral/statistics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace kamscan::inspiral {
namespace {

constexpr std::string_view bin_key = "residence bin ";
constexpr double bins_a_decade = 200;

/// The fine logarithmic bins of the counts, joined into a few lines.
std::string histogram(const Counts& counts) {
  constexpr int most_lines = 8;
  constexpr double longest_bar = 30;
  std::map<int, double> bins;
  for (const auto& [key, count] : counts) {
    if (key.starts_with(bin_key)) bins[std::stoi(key.substr(bin_key.size()))] = count;
  }
  if (bins.size() < 2) return {};
  const int first = bins.begin()->first;
  const int bins_a_line = (bins.rbegin()->first - first) / most_lines + 1;
  std::vector<double> lines((bins.rbegin()->first - first) / bins_a_line + 1);
  for (const auto& [bin, count] : bins) lines[(bin - first) / bins_a_line] += count;
  const double highest = *std::max_element(lines.begin(), lines.end());
  std::string text;
  int bin = first;
  for (const double count : lines) {
    const std::string bar(static_cast<std::size_t>(std::ceil(longest_bar * count / highest)), '#');
    text +=
        fmt::format("\n  {:.2e} to {:.2e} {:7.0f}{}{}", std::pow(10, bin / bins_a_decade),
                    std::pow(10, (bin + bins_a_line) / bins_a_decade), count, bar.empty() ? "" : " ", bar);
    bin += bins_a_line;
  }
  return text;
}

std::string residence_summary(Counts& counts) {
  const double count = counts["stays"];
  if (count == 0) return {};
  const double mean = counts["stay time"] / count;
  std::string text = fmt::format("\nresidence time of the {:.0f} that left: mean {:.4g} M ({:.4g} cycles)",
                                 count, mean, counts["stay cycles"] / count);
  if (count > 1) {
    const double variance = std::max(counts["stay time squared"] - count * mean * mean, 0.0) / (count - 1);
    text += fmt::format(", standard deviation {:.3g} M", std::sqrt(variance));
  }
  if (counts["instant"] > 0) text += fmt::format("\n  {:20} {:7.0f}", "under one cycle", counts["instant"]);
  return text + histogram(counts);
}

}  // namespace

void count_passage(Counts& counts, const Passage& passage, double residence_time) {
  if (passage.probes == 0) return;
  counts[outcome_labels().at(static_cast<std::size_t>(passage.outcome))] += 1;
  counts["probes"] += static_cast<double>(passage.probes);
  counts["presumed"] += passage.presumed ? 1 : 0;
  if (passage.outcome == Outcome::undecided && passage.entered) counts["unfinished"] += 1;
  if (!passage.entered) return;
  counts["born inside"] += *passage.entered == 0 ? 1 : 0;
  if (!passage.left) return;
  counts["stays"] += 1;
  counts["stay time"] += residence_time;
  counts["stay time squared"] += residence_time * residence_time;
  counts["stay cycles"] += static_cast<double>(*passage.left - *passage.entered);
  counts[residence_time > 0
             ? fmt::format("{}{:.0f}", bin_key, std::floor(bins_a_decade * std::log10(residence_time)))
             : "instant"] += 1;
}

Interval share_interval(double hits, double total) {
  constexpr double z = 1.959963984540054;
  const double middle = hits + z * z / 2;
  const double half = z * std::sqrt(hits * (total - hits) / total + z * z / 4);
  return {hits == 0 ? 0 : (middle - half) / (total + z * z), (middle + half) / (total + z * z)};
}

std::string passage_summary(Counts counts, Resonance resonance) {
  const std::vector<std::string> labels = outcome_labels();
  const std::string outcomes = counted_labels(labels, [&](std::size_t i) { return counts[labels[i]]; });
  if (outcomes.empty()) return {};
  std::string text = fmt::format("\nresonance {}/{}: {} (from {:.0f} frozen geodesics)", resonance.turns,
                                 resonance.period, outcomes, counts["probes"]);
  const double trapped = counts["sustained"];
  if (const double decided = trapped + counts["transient"]; decided > 0) {
    const auto [low, high] = share_interval(trapped, decided);
    text +=
        fmt::format("\ntrapped fraction: {:.0f} of {:.0f} = {:.3g}, with the 95% interval {:.3g} to {:.3g}",
                    trapped, decided, trapped / decided, low, high);
  }
  text += residence_summary(counts);

  const auto remark = [&](double count, const char* words) {
    if (count > 0) text += fmt::format("\n{:.0f} of the orbits {}", count, words);
  };
  remark(counts["born inside"], "began inside the resonance, and so had no need to be captured.");
  remark(counts["unfinished"], "ended inside the resonance before they could librate; raise --crossings.");
  remark(counts["undecided"] - counts["unfinished"],
         "have no rotation number anywhere: their frozen geodesics are lost, or have no centre.");
  remark(counts["presumed"],
         "have an edge at which a frozen geodesic neither turned back nor passed an island. If the resonance "
         "has a width, which in Kerr it has not, raise --probe-crossings.");
  return text;
}

}  // namespace kamscan::inspiral
