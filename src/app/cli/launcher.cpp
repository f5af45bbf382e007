#include "app/cli/launcher.hpp"

#include "app/api/ranked_run.hpp"
#include "app/cli/signals.hpp"
#include "base/text.hpp"
#include "runs/mpi/launch.hpp"
#include "runs/mpi/ranks.hpp"

namespace kamscan::cli {
namespace {

std::unique_ptr<Communicator> world;

}  // namespace

int lead_or_assist(const std::vector<std::string>& arguments, int (*lead)(std::vector<std::string>)) {
  world = join_ranks();
  if (world && !same_on_all_ranks(*world, joined(arguments, "\n"))) {
    throw InputError(
        "the ranks were given different commands, but they share one job. Give all the same, or set "
        "KAMSCAN_MPI=0 to run the processes separately.");
  }
  if (!world || world->rank() == 0) return lead(arguments);
  const StopRequests stop_requests;
  assist_rank_zero(*world, stop_requested);
  return 0;
}

Communicator* other_ranks() { return world.get(); }

void release_ranks() {
  if (world && world->rank() == 0) end_ranks(*world, stop_requested);
}

}  // namespace kamscan::cli
