#pragma once

#include <map>
#include <string>

#include "methods/inspiral/passage.hpp"
#include "physics/model/wells.hpp"

namespace kamscan::inspiral {

/// RunTotals::counts. All that the summary needs are sums, so it takes no memory for each orbit.
using Counts = std::map<std::string, double>;

void count_passage(Counts& counts, const Passage& passage, double residence_time);

/// Wilson's 95% interval for a share, which stays meaningful when there are no hits, or no misses.
Interval share_interval(double hits, double total);

/// The outcomes, the trapped fraction, and the distribution of residence times.
std::string passage_summary(Counts counts, Resonance resonance);

}  // namespace kamscan::inspiral
