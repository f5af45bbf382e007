#include "commands/waveform/mismatch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "commands/common/fields.hpp"
#include "commands/waveform/units.hpp"
#include "io/results/layout.hpp"
#include "kamscan/error.hpp"
#include "methods/waveform/noise.hpp"
#include "methods/waveform/overlap.hpp"

namespace kamscan::waveform {
namespace {

constexpr std::size_t most_dephasing_points = 1000;

/// The table `strain` of a result, checked.
class StrainTable {
 public:
  explicit StrainTable(const NamedWaves& waves) : name_(waves.name), table_(strain_of(waves)) {
    for (std::size_t i = 0; i < count() && std::isnan(spacing_) && length() > 1; ++i)
      spacing_ = table_.rows[0][i * length() + 1] - table_.rows[0][i * length()];
    if (!(spacing_ > 0))
      throw InputError(name_ + " has no waveform of two samples or more; see the status in its table orbits");
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t length() const { return table_.layout.length; }
  [[nodiscard]] std::size_t count() const {
    return table_.rows[0].size() / std::max<std::size_t>(length(), 1);
  }
  [[nodiscard]] std::size_t polarisations() const { return table_.rows.size() - 1; }
  [[nodiscard]] double spacing() const { return spacing_; }
  [[nodiscard]] const std::string& time_units() const { return table_.layout.columns[0].units; }
  [[nodiscard]] const std::string& strain_units() const { return table_.layout.columns[1].units; }
  [[nodiscard]] bool is_for_detector() const {
    return time_units() == detector_time_units && strain_units() == detector_strain_units;
  }

  /// Without the NaN that follow its end. A lone waveform stands in for all.
  [[nodiscard]] Signal signal(std::size_t index) const {
    Signal signal;
    std::size_t known = 0;
    for (std::size_t k = 1; k < table_.rows.size(); ++k) {
      auto samples = std::span(table_.rows[k]).subspan(index % count() * length(), length());
      if (k == 1)
        known =
            std::find_if(samples.rbegin(), samples.rend(), [](double h) { return !std::isnan(h); }).base() -
            samples.begin();
      samples = samples.first(known);
      if (!std::ranges::all_of(samples, [](double h) { return std::isfinite(h); }))
        throw InputError(name_ +
                         " has a sample that is not a finite number; only its end may be filled with NaN");
      signal.emplace_back(samples.begin(), samples.end());
    }
    return signal;
  }

 private:
  static const Table& strain_of(const NamedWaves& waves) {
    const std::vector<Table>& tables = waves.result.tables;
    if (tables.empty() || tables[0].layout.name != "strain" || tables[0].rows.size() < 2)
      throw InputError(waves.name +
                       " holds no waveform. Make one with 'kamscan waveform MODEL ... -o FILE.h5'");
    return tables[0];
  }

  std::string name_;
  const Table& table_;
  double spacing_ = kernel::not_measured;
};

void check_alike(const StrainTable& a, const StrainTable& b) {
  const auto differ = [&](const std::string& how, const char* remedy) {
    throw InputError(fmt::format("{} and {} {}. {}", a.name(), b.name(), how, remedy));
  };
  if (a.time_units() != b.time_units() || a.strain_units() != b.strain_units())
    differ("are in different units", "Make both with --mass and --distance, or neither");
  if (std::abs(a.spacing() / b.spacing() - 1) > 1e-12) {
    differ(fmt::format("have samples {} and {} {} apart", a.spacing(), b.spacing(), a.time_units()),
           "Make both with the same spacing");
  }
  if (a.polarisations() != b.polarisations())
    differ("have different numbers of polarisations", "Give both of each, or h_plus alone");
  if (a.count() != b.count() && std::min(a.count(), b.count()) > 1) {
    differ(fmt::format("hold {} and {} waveforms", a.count(), b.count()),
           "They are compared in pairs, so give the same number, or only one in either");
  }
}

Detector detector_of(const std::string& noise, const Options& options) {
  Detector detector{[](double) { return 1.0; }, noise == "white" ? 0 : 0.01};
  if (noise == "lisa") detector.noise = lisa_noise;
  if (noise == "lisa+galaxy") detector.noise = [](double f) { return lisa_noise(f) + galactic_noise(f); };
  if (options.has("taper")) detector.taper = options.real("taper");
  return detector;
}

std::vector<Field<Comparison>> overlap_columns(const std::string& time_units) {
  using Both = const Comparison&;
  return {
      {{"snr_a", "1", "signal-to-noise ratio of the first waveform"}, [](Both c) { return c.snr_a; }},
      {{"snr_b", "1", "signal-to-noise ratio of the second waveform"}, [](Both c) { return c.snr_b; }},
      {{"overlap", "1", "greatest overlap over shifts in time and phase"}, [](Both c) { return c.overlap; }},
      {{"mismatch", "1", "1 - overlap"}, [](Both c) { return 1 - c.overlap; }},
      {{"time_shift", time_units, "delay of the second waveform that gives it"},
       [](Both c) { return c.time_shift; }},
      {{"phase_shift", "rad", "advance of its phase that gives it"}, [](Both c) { return c.phase_shift; }},
      {{"unshifted_overlap", "1", "overlap without shifts"}, [](Both c) { return c.unshifted_overlap; }},
      {{"dephasing_end", "rad", "dephasing at the last sample that both have"},
       [](Both c) { return c.dephasing.back().phase; }}};
}

bool is_silent(const Signal& signal) {
  return std::ranges::all_of(signal, [](const std::vector<double>& samples) {
    return std::ranges::all_of(samples, [](double h) { return h == 0; });
  });
}

std::string mismatch_summary(const Result& result, const std::string& noise) {
  const auto span_of = [&](const char* name) {
    kernel::Extent extent;
    for (const double value : result.column(name)) {
      if (!std::isnan(value)) extent.add(value);
    }
    if (!(extent.spread() >= 0)) return std::string("not measured");
    return extent.spread() > 0 ? fmt::format("{:.5g} to {:.5g}", extent.low, extent.high)
                               : fmt::format("{:.5g}", extent.low);
  };
  return fmt::format(
      "{} of waveforms, in {} noise\nsignal-to-noise ratios: {} and {}\nmismatch: {}\ndephasing at the end: "
      "{} rad",
      counted(point_count(result.grid), "pair"), noise, span_of("snr_a"), span_of("snr_b"),
      span_of("mismatch"), span_of("dephasing_end"));
}

}  // namespace

Result mismatch(const NamedWaves& first, const NamedWaves& second, const Options& options) {
  const StrainTable a(first);
  const StrainTable b(second);
  check_alike(a, b);
  std::string noise = options.text_or_empty("noise");
  if (noise.empty()) noise = a.is_for_detector() ? "lisa" : "white";
  if (noise != "white" && !a.is_for_detector())
    throw InputError(
        "LISA's noise needs waveforms in a detector's units. Make them with --mass and --distance");
  const Detector detector = detector_of(noise, options);

  const std::vector<Field<Comparison>> columns = overlap_columns(a.time_units());
  const std::size_t points = std::min({most_dephasing_points, a.length(), b.length()});
  Table overlap{{"overlap", TableShape::grid, columns_of(columns)}, Rows(columns.size())};
  const char* frequency_units = a.time_units() == detector_time_units ? "Hz"
                                : a.time_units().empty()              ? ""
                                                                      : "1/M";
  Table dephasing{{"dephasing",
                   TableShape::series,
                   {{"t", a.time_units(), "time"},
                    {"dephasing", "rad", "phase of the first waveform less that of the second"},
                    {"frequency_a", frequency_units, "of the harmonic that is followed in the first"},
                    {"frequency_b", frequency_units, "of the harmonic that is followed in the second"}},
                   points},
                  Rows(4)};
  for (std::size_t pair = 0; pair < std::max(a.count(), b.count()); ++pair) {
    const Signal of_a = a.signal(pair);
    const Signal of_b = b.signal(pair);
    if (!is_silent(of_a) && !is_silent(of_b)) {
      const Comparison found = compare(of_a, of_b, a.spacing(), detector, points);
      for (std::size_t k = 0; k < columns.size(); ++k) overlap.rows[k].push_back(columns[k].value(found));
      for (const Dephasing& now : found.dephasing)
        append_row(dephasing.rows, {now.time, now.phase, now.frequency_a, now.frequency_b});
    }
    for (std::vector<double>& column : overlap.rows) column.resize(pair + 1, kernel::not_measured);
    for (std::vector<double>& column : dephasing.rows)
      column.resize((pair + 1) * points, kernel::not_measured);
  }
  Result result{
      (a.count() >= b.count() ? first : second).result.grid,
      {std::move(overlap), std::move(dephasing)},
      {{"command", "mismatch"}, {"model", first.name + " against " + second.name}, {"noise", noise}}};
  result.attributes["summary"] = mismatch_summary(result, noise);
  return result;
}

std::vector<OptionSpec> mismatch_options() {
  return {{.name = "noise",
           .type = OptionType::text,
           .placeholder = "NAME",
           .help = "the detector's noise (default: lisa for waveforms in a detector's units, else white)",
           .choices = {"white", "lisa", "lisa+galaxy"}},
          {"taper",
           OptionType::real,
           "X",
           "the share of each waveform that is faded in and out (default: 0.01; 0 in white noise)",
           {},
           0,
           1}};
}

}  // namespace kamscan::waveform
