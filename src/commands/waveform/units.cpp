#include "commands/waveform/units.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kamscan/error.hpp"

namespace kamscan::waveform {
namespace {

// In seconds: G M_sun/c^3, a gigaparsec over c, and the Julian year.
constexpr double solar_mass = 4.925490947e-6;
constexpr double gigaparsec = 3.0856775814913673e25 / 299792458;
constexpr double julian_year = 31557600;

constexpr double usual_duration = 1e4;
constexpr double most_samples = 1e10;

void refuse_both(const Options& options, const char* first, const char* second, const char* purpose) {
  if (options.has(first) && options.has(second))
    throw InputError(fmt::format("--{} and --{} both set {}; give only one of them", first, second, purpose));
}

}  // namespace

Units::Units(const Options& options) {
  refuse_both(options, "max-t", "years", "the length of the waveform");
  refuse_both(options, "samples", "dt", "the spacing of the samples");
  for (const char* name : {"distance", "dt", "years"}) {
    if (options.has(name) && !options.has("mass")) {
      throw InputError(fmt::format(
          "--{} needs --mass, the central mass in solar masses. Without that, use --max-t and --samples",
          name));
    }
  }
  if (options.has("mass")) seconds_of_mass_ = options.real("mass") * solar_mass;
  if (options.has("distance")) mass_over_distance_ = of_mass() / (options.real("distance") * gigaparsec);

  double duration = (options.has("max-t") ? options.real("max-t") : usual_duration) * of_mass();
  if (options.has("years")) duration = options.real("years") * julian_year;
  spacing_ = options.has("dt") ? options.real("dt") : of_mass();
  if (options.has("samples")) spacing_ = duration / static_cast<double>(options.integer("samples") - 1);
  const double count = std::floor(duration / spacing_ * (1 + 1e-14)) + 1;
  if (!(count >= 2 && count <= most_samples)) {
    throw InputError(fmt::format(
        "{0:g} {2} at a spacing of {1:g} {2} make {3:.3g} samples, and a waveform has 2 to {4:g}; change its "
        "length, or --samples or --dt",
        duration, spacing_, time_units(), count, most_samples));
  }
  count_ = static_cast<std::size_t>(count);
}

std::vector<Column> Units::columns() const {
  const char* strain_units = has_distance() ? detector_strain_units : "qM/D";
  return {{"t", time_units(), "coordinate time"},
          {"h_plus", strain_units, "strain in the plus polarisation"},
          {"h_cross", strain_units, "strain in the cross polarisation"}};
}

std::vector<OptionSpec> Units::options() {
  using enum OptionType;
  return {
      {"max-t", real, "X", "the length in coordinate time, in M (default: 10000)", {}, 1e-100, 1e100},
      {"samples",
       integer,
       "N",
       "samples of each waveform, with both ends (default: one for each M)",
       {},
       2,
       most_samples},
      {"mass",
       real,
       "X",
       "the central mass in solar masses, redshifted; t is then in seconds",
       {},
       1e-100,
       1e100},
      {"distance",
       real,
       "X",
       "the luminosity distance in Gpc; the strain is then a detector's",
       {},
       1e-100,
       1e100},
      {"dt", real, "X", "the spacing of the samples in seconds, in place of --samples", {}, 1e-100, 1e100},
      {"years", real, "X", "the length in years, in place of --max-t", {}, 1e-100, 1e100}};
}

}  // namespace kamscan::waveform
