#include <thrust/copy.h>
#include <thrust/execution_policy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/transform_reduce.h>

#include <stdexcept>

#include "kernels/cuda/reductions.hpp"

namespace kamscan::kernel {
namespace {

class ScratchAllocator {
 public:
  using value_type = char;
  explicit ScratchAllocator(const Workspace& workspace) : scratch_(workspace.scratch) {}

  char* allocate(std::size_t bytes) {
    char* block = scratch_ + used_;
    used_ += (bytes + 255) / 256 * 256;
    if (used_ > Workspace::scratch_bytes)
      throw std::length_error("Thrust needs more scratch memory than is set aside");
    return block;
  }
  void deallocate(char* /*block*/, std::size_t /*bytes*/) {}

 private:
  char* scratch_;
  std::size_t used_ = 0;
};

struct RotatedQueue {
  const std::uint32_t* queue;
  std::uint32_t queued;
  std::uint32_t first;
  __host__ __device__ std::uint32_t operator()(std::uint32_t place) const {
    return queue[(first + place) % queued];
  }
};

struct IsRunning {
  const Orbit* orbits;
  __device__ bool operator()(std::uint32_t index) const { return orbits[index].status == Status::running; }
};

struct CountsOf {
  const Orbit* orbits;
  __host__ __device__ OrbitCounts operator()(std::uint32_t index) const { return counts_of(orbits[index]); }
};

struct AddCensuses {
  __host__ __device__ OrbitCounts operator()(const OrbitCounts& a, const OrbitCounts& b) const {
    return a + b;
  }
};

}  // namespace

std::uint32_t compact_queue(const Work& work, std::uint32_t taken, std::uint32_t* next,
                            const Workspace& workspace) {
  ScratchAllocator allocator(workspace);
  const auto policy = thrust::cuda::par(allocator).on(static_cast<cudaStream_t>(workspace.stream));
  const auto first = thrust::make_transform_iterator(thrust::counting_iterator<std::uint32_t>(0),
                                                     RotatedQueue{work.queue, work.queued, taken});
  return static_cast<std::uint32_t>(
      thrust::copy_if(policy, first, first + work.queued, next, IsRunning{work.orbits}) - next);
}

OrbitCounts count_orbits(const Orbit* orbits, std::size_t count, const Workspace& workspace) {
  ScratchAllocator allocator(workspace);
  const auto policy = thrust::cuda::par(allocator).on(static_cast<cudaStream_t>(workspace.stream));
  const thrust::counting_iterator<std::uint32_t> first(0);
  return thrust::transform_reduce(policy, first, first + count, CountsOf{orbits}, OrbitCounts{},
                                  AddCensuses{});
}

}  // namespace kamscan::kernel
