#pragma once

#include <map>
#include <string>

#include "methods/inspiral/passage.hpp"
#include "physics/model/wells.hpp"

namespace kamscan::inspiral {

/// Findings::counts. All that the summary needs are sums, so it takes no memory for each orbit.
using Tally = std::map<std::string, double>;

void tally_passage(Tally& tally, const Passage& passage, double residence_time);

/// Wilson's 95% interval for a share, which stays meaningful when there are no hits, or no misses.
Interval share_interval(double hits, double total);

/// The outcomes, the trapped fraction, and the distribution of residence times.
std::string passage_summary(Tally tally, Resonance resonance);

}  // namespace kamscan::inspiral
