#pragma once

#include <string>
#include <vector>

#include "runs/mpi/communicator.hpp"

// The program under mpirun or srun.
namespace kamscan::cli {

/// Calls `lead` on rank 0, or in a process that is alone. The other ranks help with its job and say nothing.
int lead_or_assist(const std::vector<std::string>& arguments, int (*lead)(std::vector<std::string>));

/// Null in a process that is alone.
Communicator* other_ranks();

/// Lets the other ranks end. It comes after the last message, since a launcher may then end this one too.
void release_ranks();

}  // namespace kamscan::cli
