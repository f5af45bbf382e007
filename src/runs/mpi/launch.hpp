#pragma once

#include <memory>
#include <vector>

#include "engine/device/engine.hpp"
#include "runs/mpi/communicator.hpp"

namespace kamscan {

/// Joins the other ranks and takes this one's share of the node's cores, memory and GPUs. Gives nothing, at
/// no cost, unless mpirun or srun has started several. Throws Failure if MPI cannot be had.
std::unique_ptr<Communicator> join_ranks();

/// One rank's part of the processors that several may use: neighbouring ones, and at least one.
std::vector<int> share_of(const std::vector<int>& processors, Share share);

}  // namespace kamscan
