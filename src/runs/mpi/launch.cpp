#include "runs/mpi/launch.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <sched.h>

#include <filesystem>
#include <set>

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

/// How many processes the launcher says that it has started together.
std::int64_t launched_ranks() {
  if (environment("KAMSCAN_MPI") == "0") return 1;
  // Without PMI or PMIx, the tasks of srun know nothing of each other.
  const char* by_srun = environment("PMIX_RANK").empty() ? "" : "SLURM_STEP_NUM_TASKS";
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", by_srun}) {
    if (const auto ranks = read_integer(environment(name))) return *ranks;
  }
  return 1;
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
  const std::int64_t ranks = launched_ranks();
  if (ranks <= 1) return {};
  std::unique_ptr<Communicator> communicator = load_communicator();
  if (communicator->size() == 1) {
    communicator->close();
    throw Failure(fmt::format(
        "the launcher has started {} tasks, but MPI does not connect them, so each would do the whole job. "
        "Start them with 'srun --mpi=pmix', or with the mpirun of the MPI that kamscan was built with. {}",
        ranks, way_out));
  }
  take_cores(*communicator);
  share_memory(share_among(*communicator, "memory").count);
  // Not by CUDA_VISIBLE_DEVICES: under Slurm, each task may know a different GPU as 0.
  std::set<std::string> uuids;
  for (const GpuSpecification& gpu : gpu_specifications()) uuids.insert(gpu.uuid);
  share_gpus(share_among(*communicator, fmt::format("{}", fmt::join(uuids, ","))));
  return communicator;
}

}  // namespace kamscan
