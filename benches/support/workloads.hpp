#pragma once

#include "app/diagnostics/workload.hpp"
#include "support/equal_accuracy.hpp"

namespace kamscan::bench {

/// kamscan's engine on one thread, with all that `scan` does for each orbit.
Contender kamscan_contender(const Workload& workload, int vectors);
/// Boost.Odeint's RKF78 on the textbook Hamiltonian.
Contender odeint_contender(const Workload& workload, int vectors);
/// The same in long double, at a tolerance of 1e-18.
std::vector<double> exact_positions(const Workload& workload);

}  // namespace kamscan::bench
