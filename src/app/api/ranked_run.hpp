#pragma once

#include "kamscan/run.hpp"
#include "runs/mpi/communicator.hpp"

namespace kamscan {

/// `run_to_output` on rank 0, with the help of the other ranks if there is a communicator.
std::string run_on_ranks(const Job& job, const Observer& observer, Communicator* communicator);

/// All that the other ranks do.
void assist_rank_zero(Communicator& communicator, const std::function<bool()>& should_stop);

}  // namespace kamscan
