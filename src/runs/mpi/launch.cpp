#include "runs/mpi/launch.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <sched.h>

#include <filesystem>

#include "base/files.hpp"
#include "base/machine.hpp"
#include "base/parse/number.hpp"
#include "io/results/journal.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

#ifdef KAMSCAN_WITH_MPI
constexpr bool built_with_mpi = true;
#else
constexpr bool built_with_mpi = false;
#endif

constexpr const char* mpi_module_name = "libkamscan_mpi.so";
constexpr const char* way_out = "Or set KAMSCAN_MPI=0 to run the processes separately.";

bool started_as_ranks() {
  const auto several = [](const char* name) { return read_integer(environment(name)).value_or(1) > 1; };
  // Without PMI or PMIx, the tasks of srun know nothing of each other.
  const bool by_srun = several("SLURM_STEP_NUM_TASKS") && !environment("PMIX_RANK").empty();
  return environment("KAMSCAN_MPI") != "0" &&
         (several("OMPI_COMM_WORLD_SIZE") || several("PMI_SIZE") || by_srun);
}

/// Beside the program, as in a build tree, or in the library folder of an installed tree.
std::filesystem::path mpi_module() {
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const char* place : {".", "../lib/kamscan", "../lib64/kamscan",
                            ("../lib/" KAMSCAN_LIBRARY_ARCHITECTURE "/kamscan"), "../lib", "../lib64"}) {
    const std::filesystem::path module = folder / place / mpi_module_name;
    if (std::error_code ignored; std::filesystem::exists(module, ignored)) return module.lexically_normal();
  }
  throw Failure(fmt::format("cannot load MPI: {} is neither in {} nor in {}. Install it with the program. {}",
                            mpi_module_name, folder.string(), (folder.parent_path() / "lib/kamscan").string(),
                            way_out));
}

std::unique_ptr<Communicator> load_communicator() {
  if (!built_with_mpi) {
    throw Failure(
        fmt::format("this kamscan was built without MPI; build it with -DKAMSCAN_MPI=ON. {}", way_out));
  }
  // Open MPI's own plug-ins look for its symbols globally.
  void* handle = dlopen(mpi_module().c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* entry = handle != nullptr ? dlsym(handle, "kamscan_open_communicator") : nullptr;
  if (entry == nullptr) {
    throw Failure(fmt::format("cannot load MPI: {}. Load the MPI with which kamscan was built. {}", dlerror(),
                              way_out));
  }
  return std::unique_ptr<Communicator>(reinterpret_cast<decltype(&kamscan_open_communicator)>(entry)());
}

Share share_among(Communicator& communicator, const std::string& resources) {
  const auto [index, count] = communicator.neighbours(checksum(resources));
  return {index, count};
}

/// A rank that the launcher has bound already has no neighbour with the same mask, and keeps its own.
void take_cores(Communicator& communicator) {
  cpu_set_t mask;
  CPU_ZERO(&mask);
  std::vector<int> processors;
  if (sched_getaffinity(0, sizeof(mask), &mask) == 0) {
    for (int processor = 0; processor < CPU_SETSIZE; ++processor) {
      if (CPU_ISSET(processor, &mask)) processors.push_back(processor);
    }
  }
  const Share share = share_among(communicator, fmt::format("{}", fmt::join(processors, ",")));
  if (share.count == 1 || processors.empty()) return;
  CPU_ZERO(&mask);
  for (const int processor : share_of(processors, share)) CPU_SET(processor, &mask);
  sched_setaffinity(0, sizeof(mask), &mask);  // if it is refused, the ranks share their cores
}

}  // namespace

std::vector<int> share_of(const std::vector<int>& processors, Share share) {
  const auto all = static_cast<int>(processors.size());
  const int first = share.index * all / share.count;
  return {processors.begin() + first,
          processors.begin() + std::max(first + 1, (share.index + 1) * all / share.count)};
}

std::unique_ptr<Communicator> join_ranks() {
  if (!started_as_ranks()) return {};
  std::unique_ptr<Communicator> communicator = load_communicator();
  take_cores(*communicator);
  share_gpus(share_among(*communicator, environment("CUDA_VISIBLE_DEVICES")));
  return communicator;
}

}  // namespace kamscan
