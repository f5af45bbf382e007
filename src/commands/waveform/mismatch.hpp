#pragma once

#include <string>
#include <vector>

#include "io/job/options.hpp"
#include "kamscan/result.hpp"

namespace kamscan::waveform {

std::vector<OptionSpec> mismatch_options();

/// Waveforms, with the name by which messages call them. The table `strain` needs t and h_plus.
struct NamedWaves {
  std::string name;
  Result result;
};

/// Compares each waveform of the first with the one in the same place of the second, or all with one if
/// either has only one. The tables are `overlap` and `dephasing`, and the attribute `summary` sums them up.
/// Throws InputError.
Result mismatch(const NamedWaves& first, const NamedWaves& second, const Options& options);

}  // namespace kamscan::waveform
